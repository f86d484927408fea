(* No theorem is empty: concrete matrices meet all the premises of each. Vertices count from 0. *)
From Coq Require Import QArith Qcanon.
From mathcomp Require Import all_ssreflect ssralg ssrnum.
From AHP Require Import Fractions Evaluation Statements Definitions.
Import Order.TTheory GRing.Theory Num.Theory.
Local Close Scope Qc_scope.
Local Close Scope Q_scope.
Local Open Scope ring_scope.
Local Notation vertex n k := (@Ordinal n k isT).

(* U(7, 1/7, 3/7, 3/7, 7, 3/7, 3/7, 3/7, 3/7, 1) has the inefficient Perron vector of all ones. *)
Module Five.
Definition A := matrix 5
  [:: [:: 1; 7; 1#7; 3#7; 3#7]; [:: 1#7; 1; 7; 3#7; 3#7]; [:: 7; 1#7; 1; 3#7; 3#7];
      [:: 7#3; 7#3; 7#3; 1; 1]; [:: 7#3; 7#3; 7#3; 1; 1]]%Q.
Definition w := vector 5 [:: 1; 1; 1; 1; 1]%Q.
Local Notation i := (vertex 5 0).
Local Notation j := (vertex 5 4).

Fact A_reciprocal : reciprocal A. Proof. by apply: check_reciprocal; vm_compute. Qed.
Fact w_positive : positive w. Proof. by apply/everyP; vm_compute. Qed.
Fact eigen : eigenvector A 9 w. Proof. by apply: check_eigenvector; vm_compute. Qed.
Fact w_perron : perron A w. Proof. by split; [apply: w_positive | exists 9; apply: eigen]. Qed.
Fact ends : source_and_sink A w i j.
Proof. by split; rewrite (source_listed, sink_listed); vm_compute. Qed.
Fact inefficient : ~ efficient A w.
Proof.
by move/(section_2_efficiency A_reciprocal w_positive)/(_ j i); rewrite reaches_listed; vm_compute.
Qed.
Fact top_score h l : source_and_sink A w h l -> score A w h l <= score A w i j.
Proof.
rewrite /source_and_sink source_listed sink_listed => /andP; apply/implyP; move: h l.
by apply: check_pairs; vm_compute.
Qed.
Fact nonempty : (1 <= #|'I_5|)%N. Proof. by rewrite card_ord. Qed.

Example section_2_efficiency_met := section_2_efficiency A_reciprocal w_positive.
Example section_2_semicomplete_met := section_2_semicomplete A_reciprocal w_positive i j isT.
Example section_2_condensation_met := section_2_condensation A_reciprocal w_positive.
Example section_2_perron_root_met := section_2_perron_root A_reciprocal w_positive _ eigen.
Example theorem_1_met := theorem_1 A_reciprocal w_perron inefficient.
Example corollary_2_met := corollary_2 A_reciprocal w_perron inefficient.
Example theorem_5_met := (theorem_5 A_reciprocal w_positive inefficient).2 i j ends.
Example theorem_7_met := theorem_7 A_reciprocal w_positive inefficient i j ends top_score i j ends.
Example theorem_9_met := (theorem_9 A_reciprocal w_positive nonempty).2 i j 1 ends ltr01.
Example theorem_10_met := theorem_10 A_reciprocal w_positive inefficient i j ends.
Example corollary_11_met := corollary_11 A_reciprocal w_positive inefficient.
Example corollary_12_met := corollary_12 A_reciprocal w_perron inefficient.
Example dominating_repair_met := dominating_repair A_reciprocal w_positive inefficient.
End Five.

(* So has U(2, 2, 2, c, 1/c, c), with c = (11 + sqrt 105)/4, in any real closed field. *)
Module Four.
Section Four.
Variable R : rcfType.
Let root : R := Num.sqrt 105.
Definition c : R := (11 + root) / 4.
Definition A (i j : 'I_4) : R := nth 0 (nth [::]
  [:: [:: 1; 2; 2; 2]; [:: 2^-1; 1; c; c^-1];
      [:: 2^-1; c^-1; 1; c]; [:: 2^-1; c; c^-1; 1]] i) j.
Definition w (i : 'I_4) : R := 1.

Fact c_positive : 0 < c.
Proof. by rewrite divr_gt0 ?ltr0n // ltr_paddr ?sqrtr_ge0 ?ltr0n. Qed.
Fact c_inverse : c^-1 = (11 - root) / 4.
Proof.
apply: mulr1_eq; rewrite mulf_div (mulrC (_ + root)) -subr_sqr sqr_sqrtr ?ler0n //.
by rewrite -natrX -natrB // -natrM divff // pnatr_eq0.
Qed.
Fact row_sum : 2^-1 + (1 + (c + c^-1)) = 7.
Proof.
have nonzero m : m.+1%:R != 0 :> R by rewrite pnatr_eq0.
rewrite c_inverse -mulrDl addrACA subrr addr0; apply: (mulIf (nonzero 3%N)).
by rewrite (mulrDl 2^-1) (mulrDl 1) divfK // mul1r {1}(natrM _ 2 2) mulKf // -!natrD -natrM.
Qed.

Fact A_reciprocal : reciprocal A.
Proof.
move=> [[|[|[|[|//]]]] ?] [[|[|[|[|//]]]] ?].
all: by rewrite /A /= div1r ?invrK ?invr1 ?invr_gt0 ?ltr01 ?ltr0n ?c_positive.
Qed.
Fact w_positive : positive w. Proof. by move=> i; apply: ltr01. Qed.
Fact w_perron : perron A w.
Proof.
split; first exact: w_positive.
exists 7; split=> [|i]; first by exists ord0; apply: oner_neq0.
rewrite !big_ord_recl big_ord0 /w !mulr1 addr0; case: i => [[|[|[|[|//]]]] ?]; rewrite /A /=.
- by rewrite -!natrD -mulrS.
- exact: row_sum.
- by rewrite (addrCA c^-1) (addrC c^-1) row_sum.
- by rewrite (addrA c) (addrC _ 1) row_sum.
Qed.
Fact inefficient : ~ efficient A w.
Proof.
move/(section_2_efficiency A_reciprocal w_positive)/(_ ord0 ord_max)/connectP => [[|k p]] //=.
case/andP => /andP[]; case: k => [[|[|[|[|//]]]] ?] //.
all: by rewrite /A /w /= divr1 lern1.
Qed.
Fact nonempty : (1 <= #|'I_4|)%N. Proof. by rewrite card_ord. Qed.

Example perron_vector_exists_met := perron_vector_exists _ _ A_reciprocal nonempty.
Example corollary_4_met := corollary_4 A_reciprocal w_perron (card_ord 4) inefficient.
End Four.
End Four.

(* U(64, 1, 1) has the Perron vector w = (4, 1/4, 1) and the left vector v = (1/4, 4, 1). *)
Module Three.
Definition A := matrix 3 [:: [:: 1; 64; 1]; [:: 1#64; 1; 1]; [:: 1; 1; 1]]%Q.
Definition w := vector 3 [:: 4; 1#4; 1]%Q.
Definition v := vector 3 [:: 1#4; 4; 1]%Q.
Local Notation i := (vertex 3 0).
Local Notation j := (vertex 3 1).

Fact A_reciprocal : reciprocal A. Proof. by apply: check_reciprocal; vm_compute. Qed.
Fact w_perron : perron A w.
Proof. by split; [apply/everyP | exists (Q2Qc (21#4)); apply: check_eigenvector]; vm_compute. Qed.
Fact v_perron : perron (fun k l => A l k) v.
Proof. by split; [apply/everyP | exists (Q2Qc (21#4)); apply: check_eigenvector]; vm_compute. Qed.
Fact mean k : w k ^+ 2 = w k / v k. Proof. by apply/eqP; move: k; apply/everyP; vm_compute. Qed.
Fact bounded k l : ~~ same_pair i j k l -> A k l <= 1.
Proof. by apply/implyP; move: k l; apply: check_pairs; vm_compute. Qed.
Fact huge : A i j >= 4 * #|'I_3|%:R ^+ 2 * 1 ^+ 10. Proof. by rewrite card_ord; vm_compute. Qed.

Example corollary_3_met := corollary_3 A_reciprocal w_perron (eq_leq (card_ord 3)).
Example right_and_left_mean_met :=
  right_and_left_mean A_reciprocal v w w_perron v_perron w_perron.1 mean.
Example one_pair_cure_met :=
  one_pair_cure A_reciprocal i j 1 (eq_leq (esym (card_ord 3))) isT bounded huge w_perron.
End Three.
