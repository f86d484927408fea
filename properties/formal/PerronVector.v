(* A positive matrix over a real closed field has a positive eigenvector, by induction on its size.
   Section2.v shows that this is the eigenvector of the largest eigenvalue. *)
From mathcomp Require Import all_ssreflect ssralg ssrnum poly matrix mxalgebra mxpoly.
From AHP Require Import Definitions Section2.
Set Implicit Arguments.
Unset Strict Implicit.
Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

(* B has the positive eigenvector u. Border it with a column b, a row c and a corner a.
   Then (1, y) has the eigenvalue x if (x - B) y = b and a + c y = x. *)
Section Border.
Variables (R : rcfType) (n : nat).
Local Notation V := 'I_n.+1.
Variables (B : V -> V -> R) (u b c : V -> R) (a r : R).
Hypotheses (B_positive : forall i j, 0 < B i j) (u_positive : positive u).
Hypotheses (b_positive : positive b) (c_positive : positive c).
Hypothesis eigen : forall i, \sum_j B i j * u j = r * u i.

Let shifted x (y : V -> R) i := x * y i - \sum_j B i j * y j.

Lemma least_multiple (y : V -> R) : exists e k, y k = e * u k /\ forall j, e * u j <= y j.
Proof.
have [//|k _ min] := @arg_minP _ _ _ ord0 predT (fun j => y j / u j).
exists (y k / u k), k; split=> [|j]; first by rewrite divfK // lt0r_neq0.
by rewrite -ler_pdivl_mulr //; apply: min.
Qed.

(* Above r, a bound on (x - B) y gives a bound on y: look where y/u is least. *)
Lemma bound_below x y e :
  r < x -> (forall i, e * u i <= shifted x y i) -> forall i, e / (x - r) * u i <= y i.
Proof.
rewrite -subr_gt0 => above bound i; have [d [k [tight below]]] := least_multiple y.
apply: le_trans (below i); rewrite ler_pmul2r // ler_pdivr_mulr // -(ler_pmul2r (u_positive k)).
apply: le_trans (bound k) _; rewrite mulrAC -tight mulrBr (mulrC (y k)) ler_add2l ler_opp2.
rewrite tight mulrAC -mulrA -eigen mulr_sumr; apply: ler_sum => j _.
by rewrite mulrCA ler_pmul2l.
Qed.

Lemma bound_above x y e :
  r < x -> (forall i, shifted x y i <= e * u i) -> forall i, y i <= e / (x - r) * u i.
Proof.
move=> above bound i; rewrite -ler_opp2 -2!mulNr.
apply: (bound_below (y := fun j => - y j)) => // k.
rewrite /shifted; under eq_bigr do rewrite mulrN.
by rewrite sumrN mulrN mulNr -opprD ler_opp2; apply: bound.
Qed.

(* By Cramer's rule, the solution y of (x - B) y = b is a quotient of polynomials in x. *)
Let transposed := \matrix_(i, j) B j i.
Let denominator := char_poly transposed.
Let numerator := \row_i (b i)%:P *m \adj (char_poly_mx transposed).
Let y x i := (numerator ord0 i).[x] / denominator.[x].

Lemma denominator_nonzero x : r < x -> denominator.[x] != 0.
Proof.
move=> above; rewrite -rootE -eigenvalue_root_char; apply/eigenvalueP => -[v /rowP rows].
have zero i : shifted x (v ord0) i = 0 * u i.
  have := rows i; rewrite /shifted !mxE mul0r => <-.
  by rewrite -sumrB big1 // => j _; rewrite mxE mulrC subrr.
case/eqP; apply/rowP => i; rewrite mxE -[RHS](mul0r (u i)) -[X in X * u i](mul0r (x - r)^-1).
by apply/le_anti; rewrite bound_above ?bound_below // => k; rewrite zero.
Qed.

Lemma y_solves x i : r < x -> shifted x (y x) i = b i.
Proof.
move=> /denominator_nonzero nonzero.
have : numerator *m char_poly_mx transposed = denominator *: \row_i (b i)%:P.
  by rewrite -mulmxA mul_adj_mx mul_mx_scalar.
rewrite mulmxBr mul_mx_scalar /shifted /y; move: numerator => N /rowP/(_ i)/(congr1 (horner^~ x)).
rewrite !mxE hornerD hornerN !hornerM hornerX hornerC horner_sum => cramer.
rewrite -[b i](mulKf nonzero) -cramer [RHS]mulrC mulrBl mulrA mulr_suml; congr (_ - _).
by apply: eq_bigr => j _; rewrite !mxE hornerM hornerC mulrA (mulrC (B i j)).
Qed.

Lemma y_between : exists low high, [/\ 0 < low, 0 < high &
  forall x i, r < x -> low / (x - r) * u i <= y x i <= high / (x - r) * u i].
Proof.
have [low [k [tight below]]] := least_multiple b.
have [high [l [/eqP + above]]] := least_multiple (fun i => - b i).
rewrite eqr_oppLR -mulNr => /eqP tight'; exists low, (- high); split=> [||x i rx].
- by rewrite -(pmulr_lgt0 _ (u_positive k)) -tight.
- by rewrite -(pmulr_lgt0 _ (u_positive l)) -tight'.
- by rewrite bound_below ?bound_above // => j; rewrite y_solves // mulNr ler_oppr.
Qed.

(* The corner's equation is off by this much: negative just above r, and positive far above it. *)
Let excess x := x - a - \sum_j c j * y x j.

Lemma excess_changes_sign : exists x0 x1, [/\ r < x0, x0 <= x1, excess x0 <= 0 & 0 <= excess x1].
Proof.
have [low [high [low_gt0 high_gt0 between]]] := y_between; pose s := \sum_j c j * u j.
have s_gt0 : 0 < s.
  by rewrite /s big_ord_recl ltr_paddr ?mulr_gt0 // sumr_ge0 // => j _; rewrite ltW ?mulr_gt0.
have sums d : 0 < d -> low * s / d <= \sum_j c j * y (d + r) j <= high * s / d.
  rewrite -(ltr_addr r) => above; rewrite !(mulrAC _ s) !mulr_sumr.
  apply/andP; split; apply: ler_sum => j _; rewrite (mulrCA (_ / d)) ler_pmul2l //;
    by have /andP[] := between _ j above; rewrite addrK.
pose K := 1 + `|r - a|; have K_ge1 : 1 <= K by rewrite ler_addl.
have K_gt0 := lt_le_trans ltr01 K_ge1; pose near := Num.min 1 (low * s / K).
have near_gt0 : 0 < near by rewrite lt_minr ltr01 divr_gt0 ?mulr_gt0.
have /andP[near_le1 near_small] : (near <= 1) && (near <= low * s / K) by rewrite -le_minr.
pose far := high * s + K; have far_ge1 : 1 <= far by rewrite ler_paddl // ltW ?mulr_gt0.
have far_gt0 := lt_le_trans ltr01 far_ge1; exists (near + r), (far + r); split.
- by rewrite ltr_addr.
- by rewrite ler_add2r (le_trans near_le1).
- rewrite subr_le0; apply: le_trans (andP (sums _ near_gt0)).1; apply: (@le_trans _ _ K).
    by rewrite -addrA ler_add // ler_norm.
  by rewrite ler_pdivl_mulr // mulrC -ler_pdivl_mulr.
- rewrite subr_ge0; apply: le_trans (andP (sums _ far_gt0)).2 _; apply: (@le_trans _ _ (high * s)).
    by rewrite ler_pdivr_mulr // ler_pmulr ?mulr_gt0.
  rewrite -(addrA far) -(addrA (high * s)) ler_addl -(addrA 1) ler_paddl //.
  by rewrite distrC -(opprB a r) subr_ge0 ler_norm.
Qed.

Lemma bordered : exists x y, [/\ positive y, a + \sum_j c j * y j = x &
  forall i, b i + \sum_j B i j * y j = x * y i].
Proof.
pose p := (('X - a%:P) * denominator - \sum_j c j *: numerator ord0 j) * denominator.
have pE x : r < x -> p.[x] = excess x * denominator.[x] ^+ 2.
  move=> /denominator_nonzero nonzero; rewrite hornerM hornerD hornerN hornerM hornerXsubC.
  rewrite [(\sum_j _ *: _).[x]]horner_sum expr2 mulrA [excess x * _]mulrBl mulr_suml.
  by congr ((_ - _) * _); apply: eq_bigr => j _; rewrite hornerZ -mulrA divfK.
have [x0 [x1 [r0 le negative nonnegative]]] := excess_changes_sign.
have [|x /andP[/(lt_le_trans r0) above _]] := @poly_ivt _ p _ _ le.
  by rewrite !pE ?(lt_le_trans r0 le) // mulr_le0_ge0 ?sqr_ge0 // mulr_ge0 ?sqr_ge0.
rewrite rootE pE // mulf_eq0 sqrf_eq0 (negPf (denominator_nonzero above)) orbF.
move=> /eqP/subr0_eq corner; exists x, (y x); split=> [i||i]; last first.
- by rewrite -(y_solves i above) subrK.
- by rewrite -corner addrC subrK.
- have [low [high [pos _ /(_ x i above)/andP[+ _]]]] := y_between.
  by apply: lt_le_trans; rewrite mulr_gt0 // divr_gt0 // subr_gt0.
Qed.
End Border.

Lemma positive_eigenvector (R : rcfType) n (A : 'I_n -> 'I_n -> R) :
  (forall i j, 0 < A i j) -> exists r w, positive w /\ forall i, \sum_j A i j * w j = r * w i.
Proof.
case: n A => [A _|n]; first by exists 1, (fun=> 1); split; case.
elim: n => [|n IH] A pos.
  exists (A ord0 ord0), (fun=> 1); split=> i; first exact: ltr01.
  have -> : i = ord0 by apply: val_inj; case: i => -[].
  by rewrite big_ord_recl big_ord0 addr0.
pose old := @lift n.+2 ord0.
have [//|r [u [u_positive eigen]]] := IH (fun i j => A (old i) (old j)).
have [|||x [y [y_positive corner rows]]] :=
  @bordered R n _ u (fun i => A (old i) ord0) (fun j => A ord0 (old j)) (A ord0 ord0) r _
    u_positive _ _ eigen; try by move=> *; apply: pos.
exists x, (fun i => if unlift ord0 i is Some k then y k else 1); split=> i.
  by case: unlift; rewrite ?ltr01.
rewrite big_ord_recl unlift_none mulr1; under eq_bigr do rewrite liftK.
by case: unliftP => [k|] ->; rewrite ?mulr1 //; apply: rows.
Qed.

Lemma perron_exists (R : rcfType) (V : finType) (A : V -> V -> R) :
  reciprocal A -> (1 <= #|V|)%N -> exists w, perron A w.
Proof.
move=> /entry_gt0 pos /card_gt0P[k _].
have [//|r [w [w_positive rows]]] :=
  @positive_eigenvector R #|V| (fun i j => A (enum_val i) (enum_val j)).
exists (w \o enum_rank); split=> [i|]; first exact: w_positive.
exists r; split=> [|i]; first by exists k; apply/lt0r_neq0/w_positive.
rewrite -rows (reindex _ (onW_bij _ (enum_rank_bij V))).
by apply: eq_bigr => j _; rewrite !enum_rankK.
Qed.
