use core::fmt;

use num_integer::Integer;

use crate::kernels::engine::Branch;

/// (a·n + b)/c in lowest terms, with c not negative. Its arithmetic gives `None` on overflow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Formula {
    pub a: i128,
    pub b: i128,
    pub c: i128,
}

impl Formula {
    pub const VARIABLE: Self = Self { a: 1, b: 0, c: 1 };

    /// None of the three may be `i128::MIN`.
    pub fn new(a: i128, b: i128, c: i128) -> Self {
        let common: i128 = a.gcd(&b).gcd(&c).max(1) * if c < 0 { -1 } else { 1 };
        Self { a: a / common, b: b / common, c: c / common }
    }

    fn checked(a: Option<i128>, b: Option<i128>, c: Option<i128>) -> Option<Self> {
        let [a, b, c] = [a, b, c].map(|n| n.filter(|&n| n != i128::MIN));
        Some(Self::new(a?, b?, c?))
    }

    pub fn plus(self, other: Self) -> Option<Self> {
        let sum = |ours: i128, theirs: i128| {
            ours.checked_mul(other.c)?.checked_add(theirs.checked_mul(self.c)?)
        };
        Self::checked(sum(self.a, other.a), sum(self.b, other.b), self.c.checked_mul(other.c))
    }

    /// The formula times `numerator`/`denominator`.
    pub fn times(self, numerator: i128, denominator: i128) -> Option<Self> {
        let Self { a, b, c } = self;
        Self::checked(
            a.checked_mul(numerator),
            b.checked_mul(numerator),
            c.checked_mul(denominator),
        )
    }

    /// The formula in n, where this one is in k and n is `class` of k.
    pub fn in_terms_of(self, class: Self) -> Option<Self> {
        let k = Self::checked(Some(class.c), class.b.checked_neg(), Some(class.a))?;
        k.times(self.a, self.c)?.plus(Self::new(0, self.b, self.c))
    }
}

impl From<Branch> for Formula {
    fn from(branch: Branch) -> Self {
        Self { a: branch.multiplier.into(), b: branch.addend.into(), c: branch.divisor.into() }
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let slope = fmt::from_fn(|f| match self.a {
            1 => f.write_str("n"),
            -1 => f.write_str("-n"),
            a => write!(f, "{a}n"),
        });
        match (self.b, self.c) {
            (0, 1) => write!(f, "{slope}"),
            (0, c) => write!(f, "{slope}/{c}"),
            (b, 1) => write!(f, "{slope}{b:+}"),
            (b, c) => write!(f, "({slope}{b:+})/{c}"),
        }
    }
}
