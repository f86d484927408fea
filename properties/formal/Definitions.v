(* The definitions of R. Fernandes, "Condensation of the digraph associated with a reciprocal
   matrix and a vector". R is any ordered field, such as the reals. V is any finite set of
   vertices. #|S| is the size of S, `|x| an absolute value, x ^+ 2 a square, and ~~ "not". *)
From mathcomp Require Import all_ssreflect ssralg ssrnum.
Local Open Scope ring_scope.
Section Definitions.
Context {R : realFieldType} {V : finType}.
Implicit Types (A : V -> V -> R) (w v : V -> R) (i j k l : V) (S T : {set V}).

(* Section 2. Efficiency is defined by absolute errors, with no digraph. *)
Definition reciprocal A := forall i j, 0 < A i j /\ A i j = 1 / A j i.
Definition positive w := forall i, 0 < w i.
Definition error A w i j := `|A i j - w i / w j|.
Definition dominates A v w :=
  (forall i j, error A v i j <= error A w i j) /\ exists i j, error A v i j < error A w i j.
Definition efficient A w := ~ exists v, positive v /\ dominates A v w.

(* The digraph and its condensation. [connect] asks for a path, which may be empty. *)
Definition arc A w i j := (i != j) && (w i / w j >= A i j).
Definition reaches A w i j := connect (arc A w) i j.
Definition strongly_connected A w := forall i j, reaches A w i j.
Definition component A w i := [set j | reaches A w i j && reaches A w j i].
Definition components A w := [set component A w i | i : V].
Definition precedes A w S T := [forall i in S, forall j in T, arc A w i j && ~~ arc A w j i].
Definition source A w := [set i | [forall j, reaches A w i j]].
Definition sink A w := [set j | [forall i, reaches A w i j]].
Definition source_and_sink A w i j := i \in source A w /\ j \in sink A w.

(* A Perron vector is a positive eigenvector, on any scale. *)
Definition eigenvector A r v := (exists i, v i != 0) /\ forall i, \sum_j A i j * v j = r * v i.
Definition perron A w := positive w /\ exists r, eigenvector A r w.

(* Section 4. The distance is the square of the Frobenius distance to the matrix w_k/w_l. *)
Definition same_pair i j k l := ((k, l) == (i, j)) || ((k, l) == (j, i)).
Definition perturb A w i j k l := if same_pair i j k l then w k / w l else A k l.
Definition score A w i j := (A i j - w i / w j) ^+ 2 + (A j i - w j / w i) ^+ 2.
Definition squared_distance A w := \sum_k \sum_l (A k l - w k / w l) ^+ 2.

(* Section 5. [Some k] is the old vertex k, and [None] is the new one, whose weight is x. *)
Definition extend_vector w x (k : option V) := if k is Some k then w k else x.
Definition extend A w i j x (k l : option V) :=
  match k, l with
  | Some k, Some l => A k l
  | Some k, None => if k \in [:: i; j] then w k / x else 1
  | None, Some l => if l \in [:: i; j] then x / w l else 1
  | None, None => 1
  end.

(* Section 6. [after A step m w v]: m steps lead from w to v, each from an inefficient vector. *)
Definition raise A w i j k := if k == j then A j i * w i else w k.
Definition repair_step A w v := exists i j, source_and_sink A w i j /\ v = raise A w i j.
Fixpoint after A step (m : nat) w v : Prop :=
  if m is m.+1 then ~ efficient A w /\ exists u, step w u /\ after A step m u v else v = w.
(* Some choices reach efficiency. No choices exceed the bound, or get stuck before efficiency. *)
Definition efficient_within (bound : nat) A step w :=
  (exists m v, [/\ (m <= bound)%N, after A step m w v & efficient A v]) /\
  forall m v, after A step m w v ->
    [/\ (m <= bound)%N, positive v & efficient A v \/ exists u, step v u].

(* Beyond the paper: scale the source down by the largest a_ij w_j / w_i that leaves it. *)
Definition factor A w :=
  \big[Num.max/0]_(i in source A w) \big[Num.max/0]_(j | j \notin source A w) (A i j * w j / w i).
Definition lower A w k := if k \in source A w then factor A w * w k else w k.
Definition dominating_step A w v := v = lower A w.
End Definitions.
