(* Proofs for Section 3: the components of an inefficient Perron vector. *)
From mathcomp Require Import all_ssreflect ssralg ssrnum.
From AHP Require Import Definitions Section2.
Set Implicit Arguments.
Unset Strict Implicit.
Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Lemma one_term_less (R : realFieldType) (V : finType) (P : pred V) (F G : V -> R) k :
  P k -> F k < G k -> (forall j, P j -> F j <= G j) -> \sum_(j | P j) F j < \sum_(j | P j) G j.
Proof.
move=> Pk less le; rewrite (bigD1 k) // [X in _ < X](bigD1 k) //= ltr_le_add //.
by apply: ler_sum => j /andP[/le].
Qed.

Section Structure.
Variables (R : realFieldType) (V : finType) (A : V -> V -> R) (w : V -> R).
Hypotheses (A_reciprocal : reciprocal A) (w_perron : perron A w).
Let w_positive : positive w := proj1 w_perron.

(* A vertex with an arc to every vertex ties with every vertex, or its row would give r < n. *)
Lemma all_arcs_are_ties i k : (forall j, A i j <= w i / w j) -> ~ A i k < w i / w k.
Proof.
have [_ [r eigen]] := w_perron; move=> all; rewrite ltr_pdivl_mulr // => strict.
have : \sum_j A i j * w j < \sum_(j : V) w i.
  by apply: (one_term_less (k := k)) => // j _; rewrite -ler_pdivl_mulr.
rewrite eigen.2 sumr_const -mulr_natl ltr_pmul2r // ltNge.
by rewrite (root_ge_size A_reciprocal w_positive eigen).
Qed.

Lemma source_has_three : ~ efficient A w -> (3 <= #|source A w|)%N.
Proof.
case/outsider_exists => // out outside.
have [i [_ [iS _]]] := source_and_sink_exist A_reciprocal w_positive out.
have /forallPn[j missing] : ~~ [forall j, A i j <= w i / w j].
  by apply/forallP => /(all_arcs_are_ties (k := out)); apply; apply: leaving_source.
have jS : j \in source A w by apply: contraNT missing => jS; apply/ltW/leaving_source.
have ij : i != j by apply: contraNneq missing => ->; rewrite diagonal // divff // lt0r_neq0.
have [k kj] := last_arc (sourceP iS j) ij.
have kS := source_closed (connect1 kj) jS; case/andP: kj => kj le.
apply/card_gt2P; exists i, j, k; split; split=> //; first by rewrite eq_sym.
by apply: contraNneq missing => <-.
Qed.

Lemma no_source_vertex : ~ efficient A w -> forall j, exists i, arc A w i j.
Proof.
move=> /source_has_three/ltnW/card_gt1P[i [k [iS kS ik]]] j.
have [<-|] := eqVneq i j; last exact: last_arc (sourceP iS j).
by apply: last_arc (sourceP kS i) _; rewrite eq_sym.
Qed.

Lemma small_is_efficient : (#|V| <= 3)%N -> efficient A w.
Proof.
move=> small; case: (efficientP A_reciprocal w_positive) => // inefficient.
have [j outside] := outsider_exists A_reciprocal w_positive inefficient.
have := leq_trans (max_card (mem (j |: source A w))) small.
by rewrite cardsU1 outside ltnNge source_has_three.
Qed.

Lemma sink_vertex : #|V| = 4%N -> ~ efficient A w -> exists i, forall j, ~~ arc A w i j.
Proof.
move=> four inefficient; have [i outside] := outsider_exists A_reciprocal w_positive inefficient.
exists i => j; apply/negP => ij.
have jS : j \notin source A w by apply: contra outside; apply/source_closed/connect1.
have := max_card (mem (i |: (j |: source A w))).
rewrite four !cardsU1 in_setU1 negb_or outside jS (andP ij).1 /= !add1n ltnS ltnNge.
by rewrite source_has_three.
Qed.
End Structure.
