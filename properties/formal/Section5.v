(* Proofs for Section 5: adding one row and column. *)
From mathcomp Require Import all_ssreflect ssralg ssrnum.
From AHP Require Import Definitions Section2.
Set Implicit Arguments.
Unset Strict Implicit.
Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Section Extension.
Variables (R : realFieldType) (V : finType) (A : V -> V -> R) (w : V -> R).
Hypotheses (A_reciprocal : reciprocal A) (w_positive : positive w).

Lemma extend_positive x : 0 < x -> positive (extend_vector w x).
Proof. by move=> pos [k|] /=. Qed.

Lemma extend_reciprocal i j x : 0 < x -> reciprocal (extend A w i j x).
Proof.
move=> pos [k|] [l|] //=; try case: ifP => _.
all: by rewrite div1r ?invf_div ?invr1 ?divr_gt0 ?ltr01.
Qed.

Lemma extend_efficient i j x :
  source_and_sink A w i j -> 0 < x -> efficient (extend A w i j x) (extend_vector w x).
Proof.
move=> [/sourceP from /sinkP to] pos; set B := extend A w i j x; set v := extend_vector w x.
have kept k l : reaches A w k l -> reaches B v (Some k) (Some l).
  move/(along_paths (P := fun l => reaches B v (Some k) (Some l))); apply; last exact: reaches_refl.
  by move=> y z /andP[_ yz] /reaches_trans; apply; apply: reaches_le.
apply: connected_efficient; first exact: extend_positive.
apply: (connected_through (i := None) (j := None)) => [[k|]|[k|]|]; rewrite ?reaches_refl //.
  by apply: reaches_trans (kept _ _ (from k)); apply: reaches_le; rewrite /= mem_head.
by apply: reaches_trans (kept _ _ (to k)) _; apply: reaches_le; rewrite /= !inE eqxx orbT.
Qed.

Lemma weight_below_all (k : V) : exists2 x, 0 < x & forall l, x < w l.
Proof.
have [//|least _ min] := @arg_minP _ _ _ k predT w.
have [] := midf_lt (w_positive least); set x := _ / _ => pos below.
by exists x => // l; apply: lt_le_trans below (min l _).
Qed.

Lemma every_extension : (1 <= #|V|)%N ->
  (exists i j x, [/\ source_and_sink A w i j, 0 < x & forall k, x < w k]) /\
  forall i j x, source_and_sink A w i j -> 0 < x ->
    let B := extend A w i j x in let v := extend_vector w x in
    [/\ reciprocal B, positive v & efficient B v].
Proof.
case/card_gt0P => k _; split=> [|i j x ends pos].
  have [i [j ends]] := source_and_sink_exist A_reciprocal w_positive k.
  by have [x pos below] := weight_below_all k; exists i, j, x.
by split; [apply: extend_reciprocal | apply: extend_positive | apply: extend_efficient].
Qed.
End Extension.
