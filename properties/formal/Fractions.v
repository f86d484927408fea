(* Coq's binary fractions as an ordered field, for concrete cases. No theorem rests on this file.
   MathComp's own rationals count in unary, which is too slow for entries of many digits. *)
From Coq Require Import QArith Qcanon Lia Lqa.
From mathcomp Require Import all_ssreflect ssralg ssrnum.

Lemma equalP : Equality.axiom (fun x y : Qc => Qeq_bool x y).
Proof.
by move=> x y; apply: (iffP idP) => [/Qeq_bool_iff/Qc_is_canon|->]; last exact/Qeq_bool_iff.
Qed.
Canonical Qc_eqType := EqType Qc (EqMixin equalP).

Definition encode (x : Qc) := (Z.to_nat (Qnum x), Z.to_nat (- Qnum x), Pos.to_nat (Qden x)).
Definition decode '(plus, minus, den) := Q2Qc ((Z.of_nat plus - Z.of_nat minus) # Pos.of_nat den).
Lemma encodeK : cancel encode decode.
Proof.
move=> x; apply: Qc_is_canon; apply: Qeq_trans (Qred_correct _) _.
by rewrite Pos2Nat.id /Qeq /=; congr Z.mul; lia.
Qed.
Canonical Qc_choiceType := ChoiceType Qc (CanChoiceMixin encodeK).

Lemma add_opposite (x : Qc) : (- x + x = 0)%Qc. Proof. ring. Qed.
Canonical Qc_zmodType := ZmodType Qc (ZmodMixin Qcplus_assoc Qcplus_comm Qcplus_0_l add_opposite).
Canonical Qc_ringType :=
  RingType Qc (ComRingMixin Qcmult_assoc Qcmult_comm Qcmult_1_l Qcmult_plus_distr_l isT).
Canonical Qc_comRingType := ComRingType Qc Qcmult_comm.

Lemma mul_inverse (x : Qc) : x != 0%R -> (/ x * x = 1)%Qc. Proof. by move/eqP/Qcmult_inv_l. Qed.
Lemma inverse_zero : (/ 0 = 0)%Qc. Proof. exact/eqP. Qed.
Canonical Qc_unitRingType := UnitRingType Qc (FieldUnitMixin mul_inverse inverse_zero).
Canonical Qc_comUnitRingType := [comUnitRingType of Qc].
Lemma nonzero_unit : GRing.Field.mixin_of Qc_unitRingType. Proof. by []. Qed.
Canonical Qc_idomainType := IdomainType Qc (FieldIdomainMixin nonzero_unit).
Canonical Qc_fieldType := FieldType Qc nonzero_unit.

Definition at_most (x y : Qc) := Qle_bool x y.
Definition absolute (x : Qc) := if at_most 0 x then x else (- x)%Qc.
Lemma at_mostP (x y : Qc) : reflect (x <= y)%Q (at_most x y).
Proof. by apply: (iffP idP) => /Qle_bool_iff. Qed.

Lemma nonnegative_sum (x y : Qc) : at_most 0 x -> at_most 0 y -> at_most 0 (x + y).
Proof.
move=> /at_mostP/= ? /at_mostP/= ?; apply/at_mostP.
by setoid_rewrite (Qred_correct (x + y)) => /=; lra.
Qed.

Lemma nonnegative_product (x y : Qc) : at_most 0 x -> at_most 0 y -> at_most 0 (x * y).
Proof.
move=> /at_mostP ? /at_mostP ?; apply/at_mostP; setoid_rewrite (Qred_correct (x * y)).
exact: Qmult_le_0_compat.
Qed.

Lemma antisymmetric_at_0 (x : Qc) : at_most 0 x -> at_most x 0 -> x = 0%Qc.
Proof. by move=> /at_mostP ? /at_mostP ?; apply: Qcle_antisym. Qed.

Lemma nonnegative_difference (x y : Qc) : at_most 0 (y - x) = at_most x y.
Proof. by apply/at_mostP/at_mostP => /(Qcle_minus_iff x y). Qed.

Lemma total_at_0 (x : Qc) : at_most 0 x || at_most x 0.
Proof. by apply/orP; case: (Qclt_le_dec 0 x) => [/Qclt_le_weak|] /at_mostP; auto. Qed.

Lemma absolute_opposite (x : Qc) : absolute (- x) = absolute x.
Proof.
rewrite /absolute Qcopp_involutive.
have := nonnegative_difference x 0; rewrite /Qcminus Qcplus_0_l => ->.
have := total_at_0 x; have := antisymmetric_at_0 x.
by case: (at_most 0 x); case: (at_most x 0) => // -> // _; apply/eqP.
Qed.

Lemma absolute_nonnegative (x : Qc) : at_most 0 x -> absolute x = x.
Proof. by rewrite /absolute => ->. Qed.

Definition order_mixin : realLeMixin Qc_idomainType :=
  RealLeMixin nonnegative_sum nonnegative_product antisymmetric_at_0 nonnegative_difference
    total_at_0 absolute_opposite absolute_nonnegative (fun x y => erefl).
Canonical Qc_porderType := POrderType ring_display Qc order_mixin.
Canonical Qc_latticeType := LatticeType Qc order_mixin.
Canonical Qc_distrLatticeType := DistrLatticeType Qc order_mixin.
Canonical Qc_orderType := OrderType Qc (Num.RealLeMixin.le_total order_mixin).
Canonical Qc_numDomainType := NumDomainType Qc order_mixin.
Canonical Qc_normedZmodType := NormedZmodType Qc Qc order_mixin.
Canonical Qc_numFieldType := [numFieldType of Qc].
Canonical Qc_realDomainType := [realDomainType of Qc].
Canonical Qc_realFieldType := [realFieldType of Qc].

(* Matrices and vectors from lists, in which p # q is a fraction. *)
Definition vector n (entries : seq Q) (i : 'I_n) : Qc := Q2Qc (nth 0%Q entries i).
Definition matrix n (rows : seq (seq Q)) (i : 'I_n) := vector n (nth [::] rows i).
