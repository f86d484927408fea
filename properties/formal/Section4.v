(* Proofs for Section 4: changing one pair of entries. *)
From mathcomp Require Import all_ssreflect ssralg ssrnum.
From AHP Require Import Definitions Section2.
Set Implicit Arguments.
Unset Strict Implicit.
Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Section Perturbation.
Variables (R : realFieldType) (V : finType) (A : V -> V -> R) (w : V -> R).
Hypotheses (A_reciprocal : reciprocal A) (w_positive : positive w).
Hypothesis inefficient : ~ efficient A w.

Lemma perturb_reciprocal i j : reciprocal (perturb A w i j).
Proof.
move=> k l; rewrite /perturb.
have -> : same_pair i j l k = same_pair i j k l.
  by rewrite /same_pair !xpair_eqE orbC !(andbC (l == _)).
by case: ifP => // _; rewrite div1r invf_div divr_gt0.
Qed.

Lemma source_above_sink i j : source_and_sink A w i j -> A i j < w i / w j.
Proof. by move=> [iS jT]; apply: leaving_source => //; apply: sink_outside_source. Qed.

Lemma perturb_changes i j k l :
  source_and_sink A w i j -> perturb A w i j k l <> A k l <-> same_pair i j k l.
Proof.
move=> /source_above_sink above; rewrite /perturb; case: ifP => [pair|_]; split=> // _ same.
case/orP: pair same above => /eqP[-> ->]; first by move=> ->; rewrite ltxx.
by rewrite (entry_mirror A_reciprocal j i) => <-; rewrite invf_div ltxx.
Qed.

Lemma perturb_efficient i j : source_and_sink A w i j -> efficient (perturb A w i j) w.
Proof.
move=> [/sourceP from /sinkP to].
have kept k l : reaches A w k l -> reaches (perturb A w i j) w k l.
  by apply: connect_sub => x y /andP[_ xy]; apply: reaches_le; rewrite /perturb; case: ifP.
apply: connected_efficient => //; apply: (connected_through (i := i) (j := j)); auto.
by apply: reaches_le; rewrite /perturb /same_pair eqxx orbT.
Qed.

Lemma every_fix :
  (exists i j, source_and_sink A w i j) /\
  forall i j, source_and_sink A w i j -> let B := perturb A w i j in
    [/\ reciprocal B, forall k l, B k l <> A k l <-> same_pair i j k l & efficient B w].
Proof.
split=> [|i j ends]; first exact: pair_to_fix.
split=> [|k l|]; [exact: perturb_reciprocal | exact: perturb_changes | exact: perturb_efficient].
Qed.

Lemma fix_removes_score i j : source_and_sink A w i j ->
  squared_distance (perturb A w i j) w = squared_distance A w - score A w i j.
Proof.
move=> [iS /(sink_outside_source A_reciprocal w_positive inefficient) jS].
have apart : (j, i) != (i, j) by apply: contraNneq jS => -[->].
have split_off B : squared_distance B w =
    score B w i j + \sum_(p | ~~ same_pair i j p.1 p.2) (B p.1 p.2 - w p.1 / w p.2) ^+ 2.
  rewrite /squared_distance pair_bigA (bigD1 (i, j)) // (bigD1 (j, i)) //= addrA.
  by congr (_ + _); apply: eq_bigl => -[k l]; rewrite negb_or.
rewrite !split_off [RHS]addrC addKr {1}/score {1 2}/perturb {1 2}/same_pair !eqxx orbT /=.
by rewrite !subrr expr0n !add0r; apply: eq_bigr => p /negPf; rewrite /perturb => ->.
Qed.

Lemma closest_fix i j : source_and_sink A w i j ->
  (forall h l, source_and_sink A w h l -> score A w h l <= score A w i j) ->
  forall h l, source_and_sink A w h l ->
    squared_distance (perturb A w i j) w <= squared_distance (perturb A w h l) w.
Proof. by move=> ij top h l hl; rewrite !fix_removes_score // ler_add2l ler_opp2 top. Qed.
End Perturbation.
