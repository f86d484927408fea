(* The theorems, in the words of Definitions.v. A name is a claim's id in docs/claims.md.
   (...)%N compares natural numbers, n%:R is n as a member of R, and j |: S is S with j added. *)
From mathcomp Require Import all_ssreflect ssralg ssrnum.
From AHP Require Section2 PerronVector Section3 Section4 Section5 Section6 Beyond.
From AHP Require Import Definitions.
Local Open Scope ring_scope.
Section Statements.
Context {R : realFieldType} {V : finType} {A : V -> V -> R} {w : V -> R}.
Hypotheses (A_reciprocal : reciprocal A) (w_positive : positive w). (* throughout *)
Local Notation n := #|V|.

Theorem section_2_efficiency : efficient A w <-> strongly_connected A w.
Proof. exact: Section2.efficient_iff_connected. Qed.
Theorem section_2_semicomplete : forall i j, i != j ->
  (arc A w i j || arc A w j i) /\ (arc A w i j && arc A w j i <-> w i / w j = A i j).
Proof. exact: Section2.semicomplete. Qed.
(* The components can be lined up from source to sink, each preceding all later ones. *)
Theorem section_2_condensation : exists line,
  [/\ perm_eq line (enum (components A w)), pairwise (precedes A w) line,
      head set0 line = source A w & last set0 line = sink A w].
Proof. exact: Section2.condensation. Qed.
(* The eigenvalue of a positive w is at least n, is the largest, and has only w's multiples. *)
Theorem section_2_perron_root : forall r, eigenvector A r w ->
  [/\ n%:R <= r, forall s v, eigenvector A s v -> `|s| <= r
    & forall v, eigenvector A r v -> exists c, forall i, v i = c * w i].
Proof. exact: Section2.perron_root. Qed.
(* Every matrix has a Perron vector. This alone needs the field to be real closed. *)
Theorem perron_vector_exists : forall (F : rcfType) (B : V -> V -> F),
  reciprocal B -> (1 <= n)%N -> exists v, perron B v.
Proof. by move=> F; apply: PerronVector.perron_exists. Qed.

Theorem theorem_1 : perron A w -> ~ efficient A w -> (3 <= #|source A w|)%N.
Proof. exact: Section3.source_has_three. Qed.
(* No vertex is a source: an arc enters each. *)
Theorem corollary_2 : perron A w -> ~ efficient A w -> forall j, exists i, arc A w i j.
Proof. exact: Section3.no_source_vertex. Qed.
Theorem corollary_3 : perron A w -> (n <= 3)%N -> efficient A w.
Proof. exact: Section3.small_is_efficient. Qed.
Theorem corollary_4 : perron A w -> (n = 4)%N -> ~ efficient A w ->
  exists i, forall j, ~~ arc A w i j.
Proof. exact: Section3.sink_vertex. Qed.

Theorem theorem_5 : ~ efficient A w -> (exists i j, source_and_sink A w i j) /\
  forall i j, source_and_sink A w i j -> let B := perturb A w i j in
    [/\ reciprocal B, forall k l, B k l <> A k l <-> same_pair i j k l & efficient B w].
Proof. exact: Section4.every_fix. Qed.
Theorem theorem_7 : ~ efficient A w -> forall i j, source_and_sink A w i j ->
  (forall h l, source_and_sink A w h l -> score A w h l <= score A w i j) ->
  forall h l, source_and_sink A w h l ->
    squared_distance (perturb A w i j) w <= squared_distance (perturb A w h l) w.
Proof. exact: Section4.closest_fix. Qed.

Theorem theorem_9 : (1 <= n)%N ->
  (exists i j x, [/\ source_and_sink A w i j, 0 < x & forall k, x < w k]) /\
  forall i j x, source_and_sink A w i j -> 0 < x ->
    let B := extend A w i j x in let v := extend_vector w x in
    [/\ reciprocal B, positive v & efficient B v].
Proof. exact: Section5.every_extension. Qed.

Theorem theorem_10 : ~ efficient A w -> forall i j, source_and_sink A w i j ->
  let v := raise A w i j in
  [/\ positive v, j |: source A w \subset component A v j & component A v j = source A v].
Proof. exact: Section6.sink_joins_source. Qed.
Theorem corollary_11 : ~ efficient A w -> efficient_within (n - 1) A (repair_step A) w.
Proof. exact: Section6.repair_any. Qed.
Theorem corollary_12 : perron A w -> ~ efficient A w ->
  efficient_within (n - 3) A (repair_step A) w.
Proof. exact: Section6.repair_perron. Qed.

(* Beyond the paper. Nothing above asks for n >= 4, and Theorem 9 asks for no Perron vector. *)
Definition small_sizes := And4 theorem_5 theorem_7 theorem_9 theorem_10.
Definition extension_of_any_vector := theorem_9.
Theorem dominating_repair : ~ efficient A w -> let p := #|components A w| in
  [/\ (#|components A (lower A w)| < p)%N, efficient_within (p - 1) A (dominating_step A) w
    & forall m v, (1 <= m)%N -> after A (dominating_step A) m w v -> dominates A v w].
Proof. exact: Beyond.repair_dominates. Qed.
Theorem right_and_left_mean : forall v u, perron A w -> perron (fun i j => A j i) v ->
  positive u -> (forall i, u i ^+ 2 = w i / v i) -> efficient A u.
Proof. by move=> v u; apply: Beyond.mean_efficient. Qed.
Theorem one_pair_cure : forall i j M, (3 <= n)%N -> i != j ->
  (forall k l, ~~ same_pair i j k l -> A k l <= M) -> A i j >= 4 * n%:R ^+ 2 * M ^+ 10 ->
  perron A w ->
  [/\ arc A w j i, forall k, k != i -> k != j -> arc A w i k /\ arc A w k j & efficient A w].
Proof. by move=> i j M; apply: Beyond.large_entry_cures. Qed.
End Statements.
