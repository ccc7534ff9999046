//! A polynomial with integer coefficients that is consumed from its leading term down.
//!
//! When a division is not exact the whole residual is multiplied up. That is done lazily: each entry remembers the
//! epoch at which it was last touched.

use std::collections::BinaryHeap;
use std::collections::hash_map::Entry;

use dashu_base::{DivRem, Gcd};
use dashu_int::IBig;
use rustc_hash::FxHashMap;

use super::layout::{Key, Layout};
use crate::algebra::Rational;
use crate::context::{Context, Outcome};

/// Terms with the leading one first.
pub type Terms<const N: usize> = Vec<(Key<N>, IBig)>;

/// The divergences that integration by parts does not find, by leading monomial.
pub type Relations<const N: usize> = FxHashMap<Key<N>, Terms<N>>;

pub struct Residual<const N: usize> {
    entries: FxHashMap<Key<N>, (IBig, usize)>,
    heap: BinaryHeap<Key<N>>,
    /// For each epoch, by how much the residual has been multiplied since.
    growth: Vec<IBig>,
}

impl<const N: usize> Default for Residual<N> {
    fn default() -> Self {
        Residual { entries: FxHashMap::default(), heap: BinaryHeap::new(), growth: vec![IBig::ONE] }
    }
}

impl<const N: usize> Residual<N> {
    pub fn clear(&mut self) {
        self.entries.clear();
        self.heap.clear();
        self.growth = vec![IBig::ONE];
    }

    /// The stored coefficients are this many times the true ones.
    pub fn scale(&self) -> &IBig {
        &self.growth[0]
    }

    /// The true value of a stored coefficient.
    pub fn unscaled(&self, value: IBig) -> Rational {
        Rational::from_parts(value, self.scale().clone())
    }

    pub fn add(&mut self, key: Key<N>, value: IBig) {
        let now = self.growth.len() - 1;
        match self.entries.entry(key) {
            Entry::Vacant(entry) => {
                entry.insert((value, now));
                self.heap.push(key);
            }
            Entry::Occupied(mut entry) => {
                let (old, epoch) = entry.get_mut();
                if *epoch != now {
                    *old *= &self.growth[std::mem::replace(epoch, now)];
                }
                *old += value;
            }
        }
    }

    pub fn pop(&mut self) -> Option<(Key<N>, IBig)> {
        loop {
            let key = self.heap.pop()?;
            let (value, epoch) = self.entries.remove(&key)?;
            if !value.is_zero() {
                return Some((key, if epoch + 1 == self.growth.len() { value } else { value * &self.growth[epoch] }));
            }
        }
    }

    /// The quotient of a stored coefficient, after multiplying the residual up if it would not be whole.
    pub fn divide(&mut self, value: IBig, divisor: &IBig) -> IBig {
        if divisor.is_one() {
            return value;
        }
        let (quotient, remainder) = (&value).div_rem(divisor);
        if remainder.is_zero() {
            return quotient;
        }
        let factor = divisor / IBig::from((&remainder).gcd(divisor));
        self.growth.iter_mut().for_each(|growth| *growth *= &factor);
        self.growth.push(IBig::ONE);
        value * factor / divisor
    }

    /// Cancels a popped term with a multiple of `terms`, which lead with its monomial. Returns that multiple.
    pub fn cancel(&mut self, value: IBig, terms: &Terms<N>) -> IBig {
        let multiple = -self.divide(value, &terms[0].1);
        terms[1..].iter().for_each(|(key, by)| self.add(*key, by * &multiple));
        multiple
    }

    /// Pops the leading term that no divergence cancels. `integrated` hears of each term of the flux.
    pub fn pop_irreducible(
        &mut self,
        layout: &Layout,
        relations: &Relations<N>,
        context: &Context,
        mut integrated: impl FnMut(Key<N>, &IBig, &IBig),
    ) -> Outcome<Option<(Key<N>, IBig)>> {
        while let Some((key, value)) = self.pop() {
            context.check()?;
            if let Some(step) = layout.step(key) {
                let share = self.divide(value, &step.multiplicity.into());
                integrated(step.integral, &share, self.scale());
                let share = -share;
                layout
                    .derivative(step.integral, step.axis)
                    .skip(1)
                    .for_each(|(key, power)| self.add(key, &share * power));
            } else if let Some(terms) = relations.get(&key) {
                self.cancel(value, terms);
            } else {
                return Ok(Some((key, value)));
            }
        }
        Ok(None)
    }

    /// Empties the residual behind a popped term. Returns the terms without their common factor, and that factor.
    pub fn drain(&mut self, lead: (Key<N>, IBig)) -> (Terms<N>, IBig) {
        let mut terms: Terms<N> = std::iter::once(lead).chain(std::iter::from_fn(|| self.pop())).collect();
        let mut common = terms[0].1.clone();
        for (_, value) in &terms {
            if !common.is_one() {
                common = (&common).gcd(value).into();
            }
        }
        terms.iter_mut().for_each(|term| term.1 /= &common);
        (terms, common)
    }
}
