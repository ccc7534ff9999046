//! What elimination and sparse sums need of their numbers.

/// An element of a field.
pub trait Scalar: Clone {
    fn unit() -> Self;
    fn vanishes(&self) -> bool;
    fn plus(&self, other: &Self) -> Self;
    fn times(&self, other: &Self) -> Self;
    fn negated(&self) -> Self;
    fn inverse(&self) -> Self;
}

/// Implements it for a type with `ONE`, `is_zero` and the operators.
macro_rules! scalar {
    ($type:ty) => {
        impl super::Scalar for $type {
            fn unit() -> Self {
                Self::ONE
            }
            fn vanishes(&self) -> bool {
                self.is_zero()
            }
            fn plus(&self, other: &Self) -> Self {
                self + other
            }
            fn times(&self, other: &Self) -> Self {
                self * other
            }
            fn negated(&self) -> Self {
                -self
            }
            fn inverse(&self) -> Self {
                &Self::ONE / self
            }
        }
    };
}
pub(super) use scalar;
