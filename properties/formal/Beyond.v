(* Proofs of three results beyond the paper. They follow docs/proofs.md. *)
From mathcomp Require Import all_ssreflect ssralg ssrnum.
From AHP Require Import Definitions Section2 Section3 Section6.
Set Implicit Arguments.
Unset Strict Implicit.
Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Section DominatingStep.
Variables (R : realFieldType) (V : finType) (A : V -> V -> R) (w : V -> R).
Hypotheses (A_reciprocal : reciprocal A) (w_positive : positive w).
Variable outsider : V.
Hypothesis outside : outsider \notin source A w.
Local Notation v := (lower A w).

Lemma lower_keeps_paths i j : reaches A w i j -> reaches A v i j.
Proof.
apply: connect_sub => {}i {}j ij; apply: reaches_le.
have [same|] := eqVneq (i \in source A w) (j \in source A w).
  by rewrite (lower_same_side A_reciprocal w_positive outside same); case/andP: ij.
have [/(source_closed (connect1 ij))->//|jS] := boolP (j \in source A w).
by rewrite eqbF_neg negbK => iS; case/andP: (lower_leaving A_reciprocal w_positive outside iS jS).
Qed.

(* Each old component lies in a new one, and the pair that now ties merges two of them. *)
Lemma lower_merges : (#|components A v| < #|components A w|)%N.
Proof.
pose merged (S : {set V}) := if [pick k in S] is Some k then component A v k else S.
have mergedE i : merged (component A w i) = component A v i.
  rewrite /merged; case: pickP => [k|/(_ i)]; last by rewrite mem_component.
  by rewrite inE => /andP[ik ki]; apply: same_component; rewrite inE !lower_keeps_paths.
have -> : components A v = merged @: components A w.
  by rewrite -imset_comp; apply: eq_imset => i /=.
rewrite ltn_neqAle leq_imset_card andbT; apply/imset_injP => injective.
have [i [j [iS jS attained]]] := factor_attained A_reciprocal w_positive outside.
suff same : component A w j = component A w i.
  by move: jS; rewrite -(source_component iS) -same mem_component.
apply: injective; rewrite ?imset_f // !mergedE; apply: same_component.
rewrite inE (lower_keeps_paths (sourceP iS j)); apply: reaches_le.
rewrite mirror_le //; last exact: lower_positive outside.
by rewrite /lower iS (negPf jS) attained divfK ?mulfK // lt0r_neq0.
Qed.
End DominatingStep.

Section DominatingRepair.
Variables (R : realFieldType) (V : finType) (A : V -> V -> R).
Hypothesis A_reciprocal : reciprocal A.

Lemma dominates_trans u v w : dominates A u v -> dominates A v w -> dominates A u w.
Proof.
move=> [uv _] [vw [i [j better]]]; split=> [k l|]; first exact: le_trans (uv k l) (vw k l).
by exists i, j; apply: le_lt_trans better.
Qed.

Lemma steps_dominate m w v : positive w -> after A (dominating_step A) m.+1 w v -> dominates A v w.
Proof.
elim: m w => [|m IH] w pos [/(outsider_exists A_reciprocal pos)[k outside] [_ [-> rest]]].
  by rewrite rest; apply: lower_dominates outside.
apply: dominates_trans (IH _ _ rest) _; first exact: lower_positive outside.
exact: lower_dominates outside.
Qed.

Lemma repair_dominates w : positive w -> ~ efficient A w ->
  let p := #|components A w| in
  [/\ (#|components A (lower A w)| < p)%N, efficient_within (p - 1) A (dominating_step A) w
    & forall m v, (1 <= m)%N -> after A (dominating_step A) m w v -> dominates A v w].
Proof.
move=> pos /(outsider_exists A_reciprocal pos)[k outside]; split.
- exact: lower_merges outside.
- pose count u := (#|components A u| - 1)%N.
  apply: (within_count (count := count)) => // [u _ _|u _ u_positive + ->].
    by exists (lower A u).
  case/outsider_exists => // l out; split; first exact: lower_positive out.
  have fewer := lower_merges A_reciprocal u_positive out; apply: (ltn_sub2r _ fewer).
  apply: leq_ltn_trans fewer; apply/card_gt0P.
  by exists (component A (lower A u) l); apply: imset_f.
- by case=> // m v _; apply: steps_dominate.
Qed.
End DominatingRepair.

Section RightAndLeftMean.
Variables (R : realFieldType) (V : finType) (A : V -> V -> R) (w v u : V -> R).
Hypothesis A_reciprocal : reciprocal A.
Hypotheses (right : perron A w) (left : perron (fun i j => A j i) v).
Hypotheses (u_positive : positive u) (mean : forall i, u i ^+ 2 = w i / v i).
Let w_positive : positive w := right.1.
Let v_positive : positive v := left.1.
Let flow i j := v i * A i j * w j.

Lemma flow_conserved i : \sum_j flow i j = \sum_j flow j i.
Proof.
have [[_ [r [_ row]]] [_ [s [_ column]]]] := (right, left).
have out k : \sum_j flow k j = r * (v k * w k).
  by rewrite mulrCA -row mulr_sumr; apply: eq_bigr => j _; rewrite mulrA.
have into k : \sum_j flow j k = s * (v k * w k).
  by rewrite mulrA -column mulr_suml; apply: eq_bigr => j _; rewrite (mulrC (A j k)).
have : \sum_k \sum_j flow k j = \sum_k \sum_j flow j k by rewrite exchange_big.
rewrite (eq_bigr _ (fun k _ => out k)) (eq_bigr _ (fun k _ => into k)) -!mulr_sumr out into.
move/mulIf => -> //; rewrite lt0r_neq0 // (bigD1 i) //= ltr_paddr ?mulr_gt0 //.
by apply: sumr_ge0 => k _; rewrite ltW ?mulr_gt0.
Qed.

Lemma flow_against_arc i j : A i j < u i / u j -> flow i j < flow j i.
Proof.
have a_positive := entry_gt0 A_reciprocal i j.
rewrite -[A i j < _]ltr_sqr ?nnegrE ?ltW ?divr_gt0 // expr_div_n !mean invf_div mulf_div.
rewrite ltr_pdivl_mulr ?mulr_gt0 // /flow (entry_mirror A_reciprocal i j) (mulrAC (v j)).
by rewrite ltr_pdivl_mulr // (mulrC (v j)) (mulrAC (v i)) -(mulrA (_ * _)) (mulrC (_ ^+ 2)).
Qed.

Lemma mean_efficient : efficient A u.
Proof.
apply/efficientP/forallP => // out; apply/negPn/negP => outside; set S := source A u in outside.
have [i [_ [iS _]]] := source_and_sink_exist A_reciprocal u_positive out.
have : \sum_(k in S) \sum_l flow k l = \sum_(k in S) \sum_l flow l k.
  by apply: eq_bigr => k _; apply: flow_conserved.
under eq_bigr do rewrite (bigID (mem S)); under [RHS]eq_bigr do rewrite (bigID (mem S)).
rewrite !big_split /= [X in X + _]exchange_big => /addrI/eqP; rewrite lt_eqF //.
suff less k : k \in S -> \sum_(l | l \notin S) flow k l < \sum_(l | l \notin S) flow l k.
  by apply: (one_term_less (k := i)) => [||k /less/ltW] //; apply: less.
move=> kS; have less l : l \notin S -> flow k l < flow l k.
  by move=> lS; apply/flow_against_arc/leaving_source.
by apply: (one_term_less (k := out)) => [||l /less/ltW] //; apply: less.
Qed.
End RightAndLeftMean.

Section OnePairCure.
Variables (R : realFieldType) (V : finType) (A : V -> V -> R) (w : V -> R).
Hypotheses (A_reciprocal : reciprocal A) (w_positive : positive w).
Variables (i j : V) (M r : R).
Local Notation n := (#|V|%:R : R).
Local Notation t := (A i j).
Hypotheses (apart : i != j) (bounded : forall k l, ~~ same_pair i j k l -> A k l <= M).
Hypotheses (huge : 4 * n ^+ 2 * M ^+ 10 <= t) (eigen : eigenvector A r w).

Let a_gt0 := entry_gt0 A_reciprocal.
Let r_gt0 : 0 < r := root_gt0 A_reciprocal w_positive eigen.

Lemma other_row k l : k != i -> k != j -> A k l <= M.
Proof. by move=> /negPf ki /negPf kj; rewrite bounded // /same_pair !xpair_eqE ki kj. Qed.

Lemma other_column k l : l != i -> l != j -> A k l <= M.
Proof. by move=> /negPf li /negPf lj; rewrite bounded // /same_pair !xpair_eqE li lj !andbF. Qed.

Let M_ge1 : 1 <= M.
Proof.
by rewrite -(diagonal A_reciprocal i) bounded // /same_pair !xpair_eqE (negPf apart) andbF.
Qed.
Let M_gt0 : 0 < M := lt_le_trans ltr01 M_ge1.
Let n_ge1 : 1 <= n.
Proof. by rewrite ler1n; apply/card_gt0P; exists i. Qed.
Let n_gt0 : 0 < n := lt_le_trans ltr01 n_ge1.

Lemma t_ge_nM2 : n * M ^+ 2 <= t.
Proof.
apply: le_trans huge; apply: ler_pmul; rewrite ?ler0n ?sqr_ge0 ?ler_weexpn2l //.
by rewrite mulrA ler_pemull ?ler0n // mulr_ege1 // ler1n.
Qed.

Lemma t_ge_M2 : M * M <= t.
Proof. by apply: le_trans t_ge_nM2; rewrite ler_pemull ?sqr_ge0. Qed.

Lemma rows_but_i k l : k != i -> A k l <= M.
Proof.
move=> /negPf ki; have [|/bounded//] := boolP (same_pair i j k l).
rewrite /same_pair xpair_eqE ki => /eqP[-> ->]; apply: le_trans M_ge1.
by rewrite entry_mirror // invf_le1 // (le_trans _ t_ge_M2) ?mulr_ege1.
Qed.

Lemma term_le_row k l : A k l * w l <= r * w k.
Proof. by rewrite -eigen.2 (bigD1 l) //= ler_addl sumr_ge0 // => m _; rewrite ltW ?mulr_gt0. Qed.

Lemma weight_le_row k l : A l k <= M -> w l <= M * (r * w k).
Proof.
move=> le; rewrite -[w l]mul1r -(entry_times_mirror A_reciprocal l k) -mulrA.
by apply: ler_pmul le (term_le_row k l); rewrite ltW ?mulr_gt0.
Qed.

(* Each entry of row i is at most t times the same entry of row j. *)
Lemma back_arc : A j i <= w j / w i.
Proof.
rewrite mirror_le // ler_pdivr_mulr // -(ler_pmul2l r_gt0) mulrCA -!eigen.2 mulr_sumr.
apply: ler_sum => l _; rewrite mulrA ler_pmul2r //.
rewrite (entry_mirror A_reciprocal l j) ler_pdivl_mulr //.
have [->|li] := eqVneq l i; first by rewrite diagonal // mul1r.
have [->|lj] := eqVneq l j; first by rewrite diagonal // mulr1.
by apply: le_trans t_ge_M2; apply: ler_pmul (other_column i li lj) (other_row j li lj); apply: ltW.
Qed.

Let rest := \sum_(k | k != i) w k.

(* Add up the rows other than i. *)
Lemma rest_small : 2 * n * M ^+ 4 <= r -> n * M ^+ 3 * rest <= (n - 1) * w i.
Proof.
move=> large; have rest_ge0 : 0 <= rest by apply: sumr_ge0 => k _; apply: ltW.
have rows : r * rest <= (n - 1) * (M * (w i + rest)).
  have -> : n - 1 = \sum_(k | k != i) 1.
    by rewrite -sumr_const (bigD1 i) //= addrC addKr.
  rewrite [leLHS]mulr_sumr [leRHS]mulr_suml; apply: ler_sum => k ki.
  have -> : w i + rest = \sum_l w l by rewrite (bigD1 i).
  by rewrite mul1r -eigen.2 mulr_sumr; apply: ler_sum => l _; rewrite ler_pmul2r // rows_but_i.
rewrite -(ler_pmul2l M_gt0) -(ler_add2r ((n - 1) * (M * rest))) [X in _ <= X + _]mulrCA -!mulrDr.
apply: le_trans rows; rewrite !(mulrA _ _ rest) -mulrDl ler_wpmul2r //; apply: le_trans large.
rewrite mulrCA -exprS -mulrA [leRHS]mulr_natl mulr2n ler_add2l.
by apply: ler_pmul; rewrite ?subr_ge0 ?ger_addl ?lerN10 ?ler_eexpr // ltW.
Qed.

Lemma j_far_below_i : M ^+ 2 * (r * w j) <= w i.
Proof.
have M2_gt0 : 0 < M ^+ 2 by rewrite exprn_gt0.
have [small|large] := leP (M ^+ 2 * r ^+ 2) t.
  rewrite -(ler_pmul2l r_gt0); apply: le_trans (term_le_row i j).
  by rewrite mulrCA (mulrA r) (mulrA (M ^+ 2)) ler_pmul2r.
have /rest_small rest_le : 2 * n * M ^+ 4 <= r.
  rewrite -ler_sqr ?nnegrE ?(ltW r_gt0) ?mulr_ge0 ?ler0n ?(ltW M_gt0) // -(ler_pmul2l M2_gt0).
  apply: le_trans (ltW large); apply: le_trans huge.
  by rewrite mulrC 2!exprMn -(natrX _ 2 2) -exprM -(mulrA (_ * _)) -exprD.
rewrite -(ler_pmul2l n_gt0) (mulrA n) -eigen.2 (bigD1 i) //= mulrDr.
rewrite -[X in _ <= X * _](subrK 1) [leRHS]mulrDl [leRHS]addrC ler_add //.
  by rewrite mulrA ler_pmul2r // entry_mirror // ler_pdivr_mulr // mul1r t_ge_nM2.
apply: le_trans rest_le; rewrite (exprSr M 2) (mulrA n _ M) -(mulrA _ M rest).
rewrite ler_pmul2l ?mulr_gt0 // mulr_sumr; apply: ler_sum => k _.
by rewrite ler_pmul2r // rows_but_i // eq_sym.
Qed.

Lemma arcs_through k : k != i -> k != j -> arc A w i k /\ arc A w k j.
Proof.
move=> ki kj; rewrite /arc eq_sym ki kj /= !ler_pdivl_mulr //; split.
  apply: le_trans j_far_below_i; rewrite -mulrA.
  by apply: ler_pmul (other_column i ki kj) (weight_le_row (other_row j ki kj)); apply: ltW.
have := le_trans j_far_below_i (weight_le_row (other_column i ki kj)).
rewrite -mulrA ler_pmul2l // mulrCA ler_pmul2l //; apply: le_trans.
by rewrite ler_pmul2r // other_row.
Qed.

Lemma cured : (3 <= #|V|)%N ->
  [/\ arc A w j i, forall k, k != i -> k != j -> arc A w i k /\ arc A w k j & efficient A w].
Proof.
move=> three; split; [by rewrite /arc eq_sym apart back_arc | exact: arcs_through |].
have /card_gt0P[third] : (0 < #|~: [set i; j]|)%N.
  by move: three; rewrite -(cardsC [set i; j]) cards2 apart.
rewrite !inE negb_or => /andP[/arcs_through/[apply] -[/connect1 first /connect1 second]].
have ij : reaches A w i j := reaches_trans first second.
apply: connected_efficient => //; apply: connected_through (reaches_le back_arc) => k.
all: have [->|ki] := eqVneq k i; rewrite ?reaches_refl //.
all: have [->|kj] := eqVneq k j; rewrite ?reaches_refl //.
all: by apply: connect1; case: (arcs_through ki kj).
Qed.
End OnePairCure.

Lemma large_entry_cures (R : realFieldType) (V : finType) (A : V -> V -> R) w i j M :
  reciprocal A -> (3 <= #|V|)%N -> i != j -> (forall k l, ~~ same_pair i j k l -> A k l <= M) ->
  A i j >= 4 * #|V|%:R ^+ 2 * M ^+ 10 -> perron A w ->
  [/\ arc A w j i, forall k, k != i -> k != j -> arc A w i k /\ arc A w k j & efficient A w].
Proof.
by move=> rec three apart bounded huge [pos [r eigen]]; apply: cured bounded huge eigen three.
Qed.
