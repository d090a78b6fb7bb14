//! Exact counts of any size.

use std::fmt;

use num_bigint::BigUint;

/// A natural number of any size. It prints in decimal.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Count(Size);

/// A number is `Large` only if it does not fit `Small`, so the derived order is the numeric one.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Size {
    Small(u128),
    Large(BigUint),
}

impl Count {
    pub(crate) const ZERO: Count = Count(Size::Small(0));
    pub(crate) const ONE: Count = Count(Size::Small(1));

    /// Whether it is 0.
    pub fn is_zero(&self) -> bool {
        *self == Count::ZERO
    }

    /// The count, if it fits.
    pub fn to_u64(&self) -> Option<u64> {
        match self.0 {
            Size::Small(n) => n.try_into().ok(),
            Size::Large(_) => None,
        }
    }

    fn combine(
        &self,
        other: &Count,
        small: fn(u128, u128) -> Option<u128>,
        large: fn(BigUint, BigUint) -> BigUint,
    ) -> Count {
        if let (Size::Small(a), Size::Small(b)) = (&self.0, &other.0)
            && let Some(result) = small(*a, *b)
        {
            return Count(Size::Small(result));
        }
        let widen = |count: &Count| match &count.0 {
            Size::Small(n) => BigUint::from(*n),
            Size::Large(n) => n.clone(),
        };
        let result = large(widen(self), widen(other));
        Count(u128::try_from(&result).map_or(Size::Large(result), Size::Small))
    }

    pub(crate) fn plus(&self, other: &Count) -> Count {
        self.combine(other, u128::checked_add, |a, b| a + b)
    }

    pub(crate) fn times(&self, other: &Count) -> Count {
        self.combine(other, u128::checked_mul, |a, b| a * b)
    }

    /// Adds `a` times `b`.
    #[inline]
    pub(crate) fn add_product(&mut self, a: &Count, b: &Count) {
        if let (Size::Small(sum), Size::Small(a), Size::Small(b)) = (&mut self.0, &a.0, &b.0)
            && let Some(more) = a.checked_mul(*b).and_then(|product| product.checked_add(*sum))
        {
            *sum = more;
        } else {
            *self = self.plus(&a.times(b));
        }
    }

    /// `other` must not be the greater.
    pub(crate) fn minus(&self, other: &Count) -> Count {
        self.combine(other, u128::checked_sub, |a, b| a - b)
    }
}

impl From<u64> for Count {
    fn from(n: u64) -> Count {
        Count(Size::Small(n.into()))
    }
}

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Size::Small(n) => n.fmt(f),
            Size::Large(n) => n.fmt(f),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn grows_past_a_machine_word_and_back() {
        let word = Count::from(u64::MAX).plus(&Count::ONE);
        let large = word.times(&word).times(&word);
        assert_eq!(large.to_string(), "6277101735386680763835789423207666416102355444464034512896");
        assert!(large > word);
        assert_eq!(large.plus(&Count::from(7)).minus(&large).to_u64(), Some(7));
    }
}
