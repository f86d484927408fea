(* Proofs for Section 2: the digraph, its components, efficiency, and the Perron root. *)
From mathcomp Require Import all_ssreflect ssralg ssrnum.
From AHP Require Import Definitions.
Set Implicit Arguments.
Unset Strict Implicit.
Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Section Paths.
Variables (R : realFieldType) (V : finType) (A : V -> V -> R) (w : V -> R).
Local Notation arc := (arc A w).
Local Notation reaches := (reaches A w).
Local Notation component := (component A w).
Local Notation source := (source A w).
Local Notation sink := (sink A w).

Lemma reaches_refl i : reaches i i.
Proof. exact: connect0. Qed.

Lemma reaches_trans j i k : reaches i j -> reaches j k -> reaches i k.
Proof. exact: connect_trans. Qed.

Lemma reaches_le i j : A i j <= w i / w j -> reaches i j.
Proof.
have [-> _|ij le] := eqVneq i j; first exact: reaches_refl.
by apply: connect1; apply/andP.
Qed.

Lemma along_paths (P : V -> Prop) :
  (forall i j, arc i j -> P i -> P j) -> forall i j, reaches i j -> P i -> P j.
Proof.
move=> step i _ /connectP[p + ->].
by elim: p i => //= k p IH i /andP[/step ik /IH rest] /ik.
Qed.

Lemma last_arc i j : reaches i j -> i != j -> exists k, arc k j.
Proof.
move/(@along_paths (fun l => i != l -> exists k, arc k l)).
by apply=> [k l kl _ _|]; [exists k | rewrite eqxx].
Qed.

Lemma mem_component i : i \in component i.
Proof. by rewrite inE reaches_refl. Qed.

Lemma same_component i j : j \in component i -> component j = component i.
Proof.
rewrite inE => /andP[ij ji]; apply/setP => k; rewrite !inE.
by congr (_ && _); apply/idP/idP => path; apply: reaches_trans; eassumption.
Qed.

Lemma sourceP i : reflect (forall j, reaches i j) (i \in source).
Proof. by rewrite inE; apply: forallP. Qed.

Lemma sinkP j : reflect (forall i, reaches i j) (j \in sink).
Proof. by rewrite inE; apply: forallP. Qed.

Lemma source_closed i j : reaches i j -> j \in source -> i \in source.
Proof. by move=> ij /sourceP all; apply/sourceP => k; apply: reaches_trans ij _. Qed.

Lemma source_component i : i \in source -> component i = source.
Proof.
move=> iS; apply/setP => j; rewrite [LHS]inE (sourceP _ iS).
by apply/idP/idP => [/source_closed|/sourceP]; apply.
Qed.

Lemma sink_component j : j \in sink -> component j = sink.
Proof.
move/sinkP => all; apply/setP => i; rewrite [LHS]inE all andbT.
by apply/idP/sinkP => [ji k|//]; apply: reaches_trans ji.
Qed.

Lemma connected_through i j :
  (forall k, reaches i k) -> (forall k, reaches k j) -> reaches j i -> strongly_connected A w.
Proof. by move=> from to ji k l; apply: reaches_trans (to k) (reaches_trans ji _). Qed.
End Paths.
Arguments sourceP {R V A w i}.
Arguments sinkP {R V A w j}.

Section Entries.
Variables (R : realFieldType) (V : finType) (A : V -> V -> R).
Hypothesis A_reciprocal : reciprocal A.

Lemma entry_gt0 i j : 0 < A i j.
Proof. by case: (A_reciprocal i j). Qed.

Lemma entry_mirror i j : A j i = (A i j)^-1.
Proof. by case: (A_reciprocal j i) => _ ->; rewrite div1r. Qed.

Lemma entry_times_mirror i j : A i j * A j i = 1.
Proof. by rewrite (entry_mirror i j) divff // lt0r_neq0 // entry_gt0. Qed.

Lemma diagonal i : A i i = 1.
Proof. by apply/eqP; rewrite -(@pexpr_eq1 _ _ 2) ?expr2 ?entry_times_mirror ?ltW ?entry_gt0. Qed.

Lemma mirror_le w i j : positive w -> (A j i <= w j / w i) = (w i / w j <= A i j).
Proof. by move=> pos; rewrite entry_mirror -invf_div lef_pinv ?posrE ?entry_gt0 ?divr_gt0. Qed.
End Entries.

Section Digraph.
Variables (R : realFieldType) (V : finType) (A : V -> V -> R) (w : V -> R).
Hypotheses (A_reciprocal : reciprocal A) (w_positive : positive w).
Local Notation arc := (arc A w).
Local Notation reaches := (reaches A w).
Local Notation component := (component A w).
Local Notation components := (components A w).
Local Notation precedes := (precedes A w).
Local Notation source := (source A w).
Local Notation sink := (sink A w).

Lemma semicomplete i j :
  i != j -> (arc i j || arc j i) /\ (arc i j && arc j i <-> w i / w j = A i j).
Proof.
move=> ij; rewrite /Definitions.arc (eq_sym j) ij /= (mirror_le A_reciprocal i j) //.
by rewrite le_total andbC -eq_le; split=> //; split=> /eqP.
Qed.

Lemma unreached_lt i j : ~~ reaches j i -> A i j < w i / w j.
Proof. by apply: contraNT; rewrite -leNgt -mirror_le //; apply: reaches_le. Qed.

Lemma reaches_total : total reaches.
Proof.
by move=> i j; case: (boolP (reaches j i)) => [|/unreached_lt/ltW/reaches_le->]; rewrite ?orbT.
Qed.

Lemma leaving_source i j : i \in source -> j \notin source -> A i j < w i / w j.
Proof. by move=> iS jS; apply: unreached_lt; apply: contra jS => /source_closed; apply. Qed.

Lemma source_and_sink_exist (k : V) : exists i j, source_and_sink A w i j.
Proof.
have least (le : rel V) : reflexive le -> transitive le -> total le -> exists i, forall j, le i j.
  move=> refl trans tot; have [//|i _ min] := @extremumP _ _ le k predT id refl trans tot.
  by exists i => j; apply: min.
have [i /sourceP iS] := least _ (reaches_refl A w) (@reaches_trans _ _ A w) reaches_total.
have [|||j /sinkP jT] := least (fun j i => reaches i j); last by exists i, j.
- exact: reaches_refl.
- by move=> y x z yx zy; apply: reaches_trans zy yx.
- by move=> x y; apply: reaches_total.
Qed.

(* The order of the components: sort the vertices by reach, and list their components. *)

Lemma component_precedes i j :
  reaches i j -> component i != component j -> precedes (component i) (component j).
Proof.
move=> ij apart; apply/forall_inP => k ki; apply/forall_inP => l lj.
have no_return : ~~ reaches l k.
  apply: contra apart => lk; apply/eqP/same_component; move: ki lj; rewrite !inE ij andbT.
  by move=> /andP[_ ki] /andP[jl _]; apply: reaches_trans jl (reaches_trans lk ki).
apply/andP; split; last by apply: contra no_return; apply: connect1.
apply/andP; split; last exact/ltW/unreached_lt.
by apply: contraNneq no_return => ->; apply: reaches_refl.
Qed.

Lemma precedes_unreached i j : precedes (component i) (component j) -> ~~ reaches j i.
Proof.
move=> before; have no_arc k l : k \in component i -> l \in component j -> arc k l && ~~ arc l k.
  by move=> /(forall_inP before)/forall_inP; apply.
have /andP[/connect1 ij _] := no_arc _ _ (mem_component A w i) (mem_component A w j).
apply/negP => ji; suff /no_arc/(_ (mem_component A w j)) : j \in component i by rewrite andbN.
by rewrite inE ji andbT.
Qed.

Lemma components_in_order : exists line, perm_eq line (enum components) /\ pairwise precedes line.
Proof.
pose sorted := sort reaches (enum V); pose line := undup (map component sorted).
have mem_line : line =i components.
  move=> S; rewrite mem_undup.
  by apply/mapP/imsetP => -[i _ ->]; exists i; rewrite ?mem_sort ?mem_enum.
exists line; split.
  by apply: uniq_perm; rewrite ?undup_uniq ?enum_uniq // => S; rewrite mem_enum mem_line.
have : pairwise (fun S T => (S != T) ==> precedes S T) line.
  apply: subseq_pairwise (undup_subseq _) _; rewrite pairwise_map.
  have := sort_sorted reaches_total (enum V); rewrite (sorted_pairwise (@reaches_trans _ _ A w)).
  by apply: sub_pairwise => i j /component_precedes/implyP.
move/(conj (undup_uniq (map component sorted)))/andP; rewrite uniq_pairwise -pairwise_relI.
by apply: sub_pairwise => S T /= /andP[->].
Qed.

Lemma condensation : exists line,
  [/\ perm_eq line (enum components), pairwise precedes line,
      head set0 line = source & last set0 line = sink].
Proof.
have [line [listed ordered]] := components_in_order; exists line.
have lineP S : reflect (exists i, S = component i) (S \in line).
  by rewrite (perm_mem listed) mem_enum; apply: (iffP imsetP) => -[i]; exists i.
have in_line i : component i \in line by apply/lineP; exists i.
split=> // {listed}.
- case: line ordered lineP in_line => [_ _ empty|S line /andP[/allP first _] lineP in_line] /=.
    by apply/setP => i; have := empty i.
  have /lineP[i Si] := mem_head S line; have [k [_ [kS _]]] := source_and_sink_exist i.
  rewrite -(source_component kS); have /predU1P[//|/first] := in_line k.
  by rewrite Si => /precedes_unreached; rewrite (sourceP kS).
- case/lastP: line ordered lineP in_line => [_ _ empty|line S + lineP in_line].
    by apply/setP => i; have := empty i.
  rewrite pairwise_rcons last_rcons => /andP[/allP final _].
  have /lineP[i Si] : S \in rcons line S by rewrite mem_rcons mem_head.
  have [_ [k [_ kT]]] := source_and_sink_exist i; rewrite -(sink_component kT).
  have := in_line k; rewrite mem_rcons => /predU1P[//|/final].
  by rewrite Si => /precedes_unreached; rewrite (sinkP kT).
Qed.

(* Strongly connected implies efficient: v_i/w_i cannot fall along an arc, if v fits as well. *)

Lemma connected_efficient : strongly_connected A w -> efficient A w.
Proof.
move=> connected [v [v_positive [as_well [i [j]]]]].
have cross k l : (v k / v l <= w k / w l) = (v k / w k <= v l / w l).
  by rewrite !ler_pdivr_mulr // ![_ / _ * _]mulrAC [w k * _]mulrC.
have rising k l : v k / v l <= w k / w l.
  rewrite cross.
  apply: (along_paths (P := fun l => v k / w k <= v l / w l) _ (connected k l)) => //.
  move=> x y /andP[_ xy] /le_trans; apply; rewrite -cross -(ler_add2r (- A x y)).
  apply: le_trans (ler_norm _) _; rewrite -[leRHS]ger0_norm ?subr_ge0 // !(distrC _ (A x y)).
  exact: as_well.
suff same : v i / v j = w i / w j by rewrite /error same ltxx.
by apply/le_anti; rewrite rising -lef_pinv ?posrE ?divr_gt0 // !invf_div rising.
Qed.

(* The converse: if some vertex is outside the source, then [lower] dominates. *)

Section Lowering.
Variable outsider : V.
Hypothesis outside : outsider \notin source.
Local Notation factor := (factor A w).
Local Notation v := (lower A w).

Lemma factor_ge i j : i \in source -> j \notin source -> A i j * w j / w i <= factor.
Proof.
have le_max (P : pred V) (F : V -> R) k : P k -> F k <= \big[Num.max/0]_(l | P l) F l.
  move=> Pk; elim: (index_enum V) (mem_index_enum k) => // l s IH.
  rewrite big_cons => /predU1P[<-|/IH le]; first by rewrite Pk le_maxr lexx.
  by case: ifP; rewrite ?le_maxr le ?orbT.
by move=> iS jS; apply: le_trans (le_max _ _ i iS); apply: (le_max _ _ j).
Qed.

Lemma factor_gt0 : 0 < factor.
Proof.
have [i [_ [iS _]]] := source_and_sink_exist outsider.
by apply: lt_le_trans (factor_ge iS outside); rewrite divr_gt0 // mulr_gt0 // entry_gt0.
Qed.

Lemma factor_attained : exists i j, [/\ i \in source, j \notin source & factor = A i j * w j / w i].
Proof.
pose attained t := 0 < t -> exists i j, [/\ i \in source, j \notin source & t = A i j * w j / w i].
have zero : attained 0 by rewrite /attained ltxx.
have max x y : attained x -> attained y -> attained (Num.max x y) by case: leP.
suff: attained factor by apply; apply: factor_gt0.
by apply: big_ind => // i iS; apply: big_ind => // j jS _; exists i, j.
Qed.

Lemma factor_lt1 : factor < 1.
Proof.
have [i [j [iS jS ->]]] := factor_attained.
by rewrite ltr_pdivr_mulr // mul1r -ltr_pdivl_mulr // leaving_source.
Qed.

Lemma lower_positive : positive v.
Proof. by move=> k; rewrite /lower; case: ifP; rewrite // mulr_gt0 // factor_gt0. Qed.

Lemma lower_same_side i j : (i \in source) = (j \in source) -> v i / v j = w i / w j.
Proof.
rewrite /lower => ->; case: ifP => // _.
by rewrite -mulf_div divff ?mul1r // lt0r_neq0 // factor_gt0.
Qed.

Lemma lower_leaving i j : i \in source -> j \notin source -> A i j <= v i / v j < w i / w j.
Proof.
move=> iS jS; rewrite /lower iS (negPf jS) ler_pdivl_mulr // -ler_pdivr_mulr // factor_ge //=.
by rewrite -mulrA gtr_pmull ?divr_gt0 // factor_lt1.
Qed.

Lemma lower_fits_better i j : (i \in source) != (j \in source) -> error A v i j < error A w i j.
Proof.
have v_positive := lower_positive; rewrite /error.
case: (boolP (i \in source)) => iS; case: (boolP (j \in source)) => jS // _.
  have /andP[le lt] := lower_leaving iS jS.
  by rewrite !(distrC (A i j)) !ger0_norm ?subr_ge0 ?ltr_add2r // ltW // leaving_source.
have /andP[] := lower_leaving jS iS.
rewrite mirror_le // -ltf_pinv ?posrE ?divr_gt0 // !invf_div => le lt.
by rewrite !ger0_norm ?subr_ge0 ?ltr_add2l ?ltr_opp2 // (le_trans (ltW lt)).
Qed.

Lemma lower_dominates : dominates A v w.
Proof.
split=> [i j|].
  have [same|/lower_fits_better/ltW//] := eqVneq (i \in source) (j \in source).
  by rewrite /error lower_same_side.
have [i [j [iS jS _]]] := factor_attained.
by exists i, j; apply: lower_fits_better; rewrite iS (negPf jS).
Qed.
End Lowering.

Lemma efficient_iff_connected : efficient A w <-> strongly_connected A w.
Proof.
split=> [eff i|]; last exact: connected_efficient.
apply/sourceP/negPn/negP => outside; apply: eff; exists (lower A w).
by split; [apply: lower_positive outside | apply: lower_dominates outside].
Qed.

Lemma efficientP : reflect (efficient A w) [forall i, i \in source].
Proof.
apply: (iffP forallP) => [all|/efficient_iff_connected all i]; last exact/sourceP.
by apply: connected_efficient => i; apply/sourceP.
Qed.

Lemma outsider_exists : ~ efficient A w -> exists j, j \notin source.
Proof. by move/efficientP/forallPn. Qed.

Lemma pair_to_fix : ~ efficient A w -> exists i j, source_and_sink A w i j.
Proof. by case/outsider_exists => k _; apply: source_and_sink_exist k. Qed.

Lemma sink_outside_source j : ~ efficient A w -> j \in sink -> j \notin source.
Proof. by move=> /outsider_exists[k + /sinkP/(_ k) kj]; apply/contra/source_closed. Qed.

(* The Perron root *)

Variable r : R.
Hypothesis w_eigenvector : eigenvector A r w.

(* The n^2 terms a_ij w_j / w_i add up to n r, and each two mirror terms to at least 2. *)
Lemma root_ge_size : #|V|%:R <= r.
Proof.
have [[k _] row] := w_eigenvector; pose f i j := A i j * (w j / w i).
have mirrors i j : 1 + 1 <= f i j + f j i.
  have pos : 0 < f i j by rewrite mulr_gt0 ?divr_gt0 ?entry_gt0.
  have -> : f j i = (f i j)^-1 by rewrite invfM invf_div -entry_mirror.
  rewrite -(ler_pmul2r pos) !mulrDl mul1r mulVf ?lt0r_neq0 // -subr_ge0 addrAC.
  by have := sqr_ge0 (f i j - 1); rewrite sqrrB1.
have total : \sum_i \sum_j f i j = \sum_(i : V) r.
  apply: eq_bigr => i _; rewrite -[r](mulfK (lt0r_neq0 (w_positive i))) -row mulr_suml.
  by apply: eq_bigr => j _; rewrite -mulrA.
have : \sum_(i : V) \sum_(j : V) (1 + 1) <= \sum_i \sum_j f i j + \sum_i \sum_j f j i.
  rewrite -big_split; apply: ler_sum => i _.
  by rewrite -big_split; apply: ler_sum => j _; apply: mirrors.
rewrite [X in _ <= _ + X]exchange_big total !sumr_const -mulrnDl ler_pmuln2r.
  by rewrite mulrnDl -!mulr2n ler_pmuln2r.
by apply/card_gt0P; exists k.
Qed.

Lemma root_gt0 : 0 < r.
Proof.
have [[k _] _] := w_eigenvector.
by apply: lt_le_trans root_ge_size; rewrite ltr0n; apply/card_gt0P; exists k.
Qed.

Lemma tightest_multiple (x : V -> R) : exists c k, x k = c * w k /\ forall j, x j <= c * w j.
Proof.
have [[i _] _] := w_eigenvector; have [//|k _ max] := @arg_maxP _ _ _ i predT (fun j => x j / w j).
exists (x k / w k), k; split=> [|j]; first by rewrite divfK // lt0r_neq0.
by rewrite -ler_pdivr_mulr //; apply: max.
Qed.

Lemma row_of_multiple c k : \sum_j A k j * (c * w j) = r * (c * w k).
Proof.
have [_ row] := w_eigenvector.
by rewrite mulrCA -row mulr_sumr; apply: eq_bigr => j _; rewrite mulrCA.
Qed.

Lemma root_largest s x : eigenvector A s x -> `|s| <= r.
Proof.
move=> [[i nonzero] row]; have [c [k [tight below]]] := tightest_multiple (fun j => `|x j|).
have pos : 0 < `|x k|.
  by rewrite tight mulr_gt0 // -(pmulr_lgt0 _ (w_positive i)) (lt_le_trans _ (below i)) ?normr_gt0.
rewrite -(ler_pmul2r pos) -normrM -row tight -row_of_multiple.
apply: le_trans (ler_norm_sum _ _ _) (ler_sum _ _) => j _.
by rewrite normrM gtr0_norm ?ler_pmul2l ?entry_gt0.
Qed.

Lemma eigenvector_unique x : eigenvector A r x -> exists c, forall i, x i = c * w i.
Proof.
move=> [_ row]; have [c [k [tight below]]] := tightest_multiple x; exists c => i.
have : \sum_j (A k j * (c * w j) - A k j * x j) = 0.
  by rewrite sumrB row_of_multiple row tight subrr.
move/psumr_eq0P => zero; apply/esym/(mulfI (lt0r_neq0 (entry_gt0 A_reciprocal k i)))/subr0_eq.
by apply: zero => // j _; rewrite subr_ge0 ler_pmul2l ?entry_gt0.
Qed.

Lemma perron_root :
  [/\ #|V|%:R <= r, forall s v, eigenvector A s v -> `|s| <= r
    & forall v, eigenvector A r v -> exists c, forall i, v i = c * w i].
Proof. by split; [apply: root_ge_size | apply: root_largest | apply: eigenvector_unique]. Qed.
End Digraph.
