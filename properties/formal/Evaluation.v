(* MathComp's sets and sums do not compute. These lemmas turn the definitions that use them into
   equal ones on lists, which do. The vertices are 'I_n, the numbers below n. *)
From mathcomp Require Import all_ssreflect ssralg ssrnum.
From AHP Require Import Definitions.
Set Implicit Arguments.
Unset Strict Implicit.
Import GRing.Theory.
Local Open Scope ring_scope.

Fixpoint vertices n : seq 'I_n := if n is m.+1 then ord0 :: map (lift ord0) (vertices m) else [::].

Section Evaluation.
Variables (R : realFieldType) (n : nat) (A : 'I_n -> 'I_n -> R) (w : 'I_n -> R).
Local Notation vertices := (vertices n).

Lemma enum_vertices : enum 'I_n = vertices.
Proof. by elim: n => [|m IH]; rewrite ?enum_ord0 // enum_ordSl IH. Qed.

Lemma mem_vertices i : i \in vertices.
Proof. by rewrite -enum_vertices mem_enum. Qed.

Lemma everyP (P : pred 'I_n) : reflect (forall i, P i) (all P vertices).
Proof. by apply: (iffP allP) => all i //; apply/all/mem_vertices. Qed.

Lemma enum_listed (S : {pred 'I_n}) : enum S = [seq i <- vertices | i \in S].
Proof. by rewrite -enum_vertices enumT. Qed.

Lemma big_listed (op : R -> R -> R) x (P : pred 'I_n) F :
  \big[op/x]_(i | P i) F i = foldr op x [seq F i | i <- vertices & P i].
Proof. by rewrite foldrE big_map big_filter -enum_vertices enumT /index_enum unlock. Qed.

Definition reached i := dfs (fun k => filter (arc A w k) vertices) n [::] i.
Definition in_source i := all (mem (reached i)) vertices.
Definition in_sink j := all (fun i => j \in reached i) vertices.

Lemma reaches_listed i j : reaches A w i j = (j \in reached i).
Proof.
rewrite /reached -[X in dfs _ X]card_ord; apply/connectP/dfsP => -[p path end_].
all: by exists p => //; apply: sub_path path => k l; rewrite /= mem_filter mem_vertices andbT.
Qed.

Lemma source_listed i : (i \in source A w) = in_source i.
Proof. by rewrite inE; apply/forallP/everyP => all j; have := all j; rewrite reaches_listed. Qed.

Lemma sink_listed j : (j \in sink A w) = in_sink j.
Proof. by rewrite inE; apply/forallP/everyP => all i; have := all i; rewrite reaches_listed. Qed.

Lemma enum_source : enum (source A w) = filter in_source vertices.
Proof. by rewrite enum_listed (eq_filter source_listed). Qed.

Lemma enum_sink : enum (sink A w) = filter in_sink vertices.
Proof. by rewrite enum_listed (eq_filter sink_listed). Qed.

Lemma lower_listed : map (lower A w) vertices =
  let largest := foldr Num.max 0 in
  let (inside, outside) := (filter in_source vertices, filter (predC in_source) vertices) in
  let t := largest [seq largest [seq A i j * w j / w i | j <- outside] | i <- inside] in
  [seq if in_source k then t * w k else w k | k <- vertices].
Proof.
apply: eq_map => k; rewrite /lower source_listed /factor (eq_bigl _ _ source_listed) -big_listed.
congr (if _ then _ * _ else _); apply: eq_bigr => i _; rewrite -big_listed.
by apply: eq_bigl => j; rewrite source_listed.
Qed.

Lemma check_pairs (P : rel 'I_n) : all (fun i => all (P i) vertices) vertices -> forall i j, P i j.
Proof. by move=> /everyP all i; apply/everyP. Qed.

Lemma check_reciprocal :
  all (fun i => all (fun j => (0 < A i j) && (A i j == 1 / A j i)) vertices) vertices ->
  reciprocal A.
Proof. by move=> /check_pairs all i j; have /andP[? /eqP] := all i j. Qed.

Lemma check_eigenvector r : has (fun i => w i != 0) vertices ->
  all (fun i => foldr +%R 0 [seq A i j * w j | j <- vertices] == r * w i) vertices ->
  eigenvector A r w.
Proof.
move=> /hasP[k _ nonzero] /everyP rows; split=> [|i]; first by exists k.
by rewrite big_listed filter_predT; apply/eqP.
Qed.
End Evaluation.
