(* Proofs for Section 6: changing the weights. *)
From mathcomp Require Import all_ssreflect ssralg ssrnum.
From AHP Require Import Definitions Section2 Section3.
Set Implicit Arguments.
Unset Strict Implicit.
Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

(* Steps that are always possible, and that lower a count, end within that count. *)
Section Termination.
Variables (R : realFieldType) (V : finType) (A : V -> V -> R).
Variables (step : (V -> R) -> (V -> R) -> Prop) (count : (V -> R) -> nat).
Hypothesis A_reciprocal : reciprocal A.
Hypothesis possible : forall w, positive w -> ~ efficient A w -> exists v, step w v.
Hypothesis lowers :
  forall w v, positive w -> ~ efficient A w -> step w v -> positive v /\ (count v < count w)%N.

Lemma steps_counted m w v : positive w -> after A step m w v -> positive v /\ (m <= count w)%N.
Proof.
elim: m w => [w pos ->|m IH w pos [inefficient [u [first rest]]]] //.
have [u_positive less] := lowers pos inefficient first.
by have [v_positive le] := IH u u_positive rest; split=> //; apply: leq_ltn_trans less.
Qed.

Lemma steps_end w : positive w -> exists m v, after A step m w v /\ efficient A v.
Proof.
have [c] := ubnP (count w); elim: c w => // c IH w bound pos.
case: (efficientP A_reciprocal pos) => [|inefficient]; first by exists 0%N, w.
have [u first] := possible pos inefficient; have [u_positive less] := lowers pos inefficient first.
have [m [v [rest eff]]] := IH u (leq_trans less bound) u_positive.
by exists m.+1, v; split=> //; split=> //; exists u.
Qed.

Lemma within_count bound w : positive w -> (count w <= bound)%N -> efficient_within bound A step w.
Proof.
move=> pos le; split=> [|m v /(steps_counted pos)[v_positive /leq_trans/(_ le) short]].
  have [m [v [steps eff]]] := steps_end pos; exists m, v; split=> //.
  exact: leq_trans (steps_counted pos steps).2 le.
by split=> //; case: (efficientP A_reciprocal v_positive); auto.
Qed.
End Termination.

Section OneStep.
Variables (R : realFieldType) (V : finType) (A : V -> V -> R) (w : V -> R).
Hypotheses (A_reciprocal : reciprocal A) (w_positive : positive w).
Hypothesis inefficient : ~ efficient A w.
Variables i j : V.
Hypothesis ends : source_and_sink A w i j.
Local Notation v := (raise A w i j).
Let outside : j \notin source A w := sink_outside_source A_reciprocal w_positive inefficient ends.2.

Lemma raise_positive : positive v.
Proof. by move=> k; rewrite /raise; case: ifP; rewrite // mulr_gt0 // entry_gt0. Qed.

Lemma raise_keeps_source k : k \in source A w -> v k = w k.
Proof. by move=> kS; rewrite /raise ifN //; apply: contraNneq outside => <-. Qed.

Lemma raise_ties : v j / v i = A j i.
Proof. by rewrite (raise_keeps_source ends.1) /raise eqxx mulfK // lt0r_neq0. Qed.

Lemma source_stays_connected k l : k \in source A w -> l \in source A w -> reaches A v k l.
Proof.
move/sourceP/(_ l)/(along_paths (P := fun l => l \in source A w -> reaches A v k l)).
apply=> [x y xy kx yS|_]; last exact: reaches_refl.
have xS := source_closed (connect1 xy) yS; apply: reaches_trans (kx xS) (reaches_le _).
by rewrite !raise_keeps_source //; case/andP: xy.
Qed.

Lemma source_grows : j |: source A w \subset source A v.
Proof.
have i_first : i \in source A v.
  apply/sourceP => l; have [|lS] := boolP (l \in source A w).
    exact: source_stays_connected ends.1.
  apply: reaches_le; have [->|lj] := eqVneq l j.
    by rewrite mirror_le ?raise_ties //; apply: raise_positive.
  by rewrite (raise_keeps_source ends.1) /raise ifN // ltW // leaving_source // ends.1.
apply/subsetP => k /setU1P[->|kS]; apply: source_closed i_first.
  by apply: reaches_le; rewrite raise_ties.
exact: source_stays_connected ends.1.
Qed.

Lemma sink_joins_source :
  [/\ positive v, j |: source A w \subset component A v j & component A v j = source A v].
Proof.
have /source_component same : j \in source A v by apply/(subsetP source_grows)/setU11.
by rewrite same source_grows; split=> //; apply: raise_positive.
Qed.

Lemma fewer_outside : (#|V| - #|source A v| < #|V| - #|source A w|)%N.
Proof.
have := subset_leq_card source_grows; rewrite cardsU1 outside => more.
by apply: ltn_sub2l => //; apply: leq_trans more (max_card _).
Qed.
End OneStep.

Section Repair.
Variables (R : realFieldType) (V : finType) (A : V -> V -> R).
Hypothesis A_reciprocal : reciprocal A.

Lemma repair_within s w :
  positive w -> (s <= #|source A w|)%N -> efficient_within (#|V| - s) A (repair_step A) w.
Proof.
move=> pos large; pose count u := (#|V| - #|source A u|)%N.
apply: (within_count (count := count)) => // [u u_positive inefficient|u v u_positive inefficient|].
- have [i [j ends]] := pair_to_fix A_reciprocal u_positive inefficient.
  by exists (raise A u i j), i, j.
- by move=> [i [j [ends ->]]]; split; [apply: raise_positive | apply: fewer_outside].
- exact: leq_sub2l.
Qed.

Lemma repair_any w :
  positive w -> ~ efficient A w -> efficient_within (#|V| - 1) A (repair_step A) w.
Proof.
move=> pos /(pair_to_fix A_reciprocal pos)[i [_ [iS _]]].
by apply: repair_within => //; apply/card_gt0P; exists i.
Qed.

Lemma repair_perron w :
  perron A w -> ~ efficient A w -> efficient_within (#|V| - 3) A (repair_step A) w.
Proof. by move=> perron /source_has_three three; apply: repair_within perron.1 (three _ _). Qed.
End Repair.
