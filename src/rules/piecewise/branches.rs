//! Checking that formulas make a rule: one for each residue, each with integer results.

use alloc::vec;
use alloc::vec::Vec;
use core::fmt;

use num_integer::Integer;

use super::error::{PiecewiseError, refusal};
use super::formula::Formula;
use crate::kernels::engine::Branch;

const MAX_MODULUS: usize = 1 << 16;

/// A formula, or `None` to halt.
pub type Action = Option<Formula>;

type Branches = Result<Vec<Option<Branch>>, PiecewiseError>;

/// The integers that are `residue` mod `modulus`.
#[derive(Clone, Copy, Debug)]
pub struct Class {
    residue: usize,
    modulus: usize,
}

impl Class {
    /// The values of `modulus`·k + `member`, where `modulus` is not 0.
    pub fn new(member: i128, modulus: i128) -> Result<Self, PiecewiseError> {
        let size: Option<usize> = modulus.unsigned_abs().try_into().ok();
        let modulus: usize = size.filter(|&size| size <= MAX_MODULUS).ok_or_else(too_fine)?;
        Ok(Self { residue: member.rem_euclid(modulus as i128) as usize, modulus })
    }

    fn branch(self, formula: Formula) -> Result<Branch, PiecewiseError> {
        if formula.c == 0 {
            return Err(refusal!(
                "the branch for {self} divides by 0; to divide by nothing, use 1"
            ));
        }
        if formula.a == 0 {
            return Err(refusal!(
                "the branch for {self} is constant, so the rule could not be reversed; \
                 make it depend on the term, or write `halt`"
            ));
        }
        let (Ok(a), Ok(b), Ok(c)) =
            (i64::try_from(formula.a), i64::try_from(formula.b), u64::try_from(formula.c))
        else {
            return Err(refusal!(
                "the branch for {self} is {formula}, whose numbers do not fit 64 bits; \
                 only the (P, a, b) rules take numbers of any size"
            ));
        };
        // A linear formula that is an integer at two neighbours of a class is one at all.
        let mut members = [self.residue, self.residue + self.modulus].into_iter();
        match members.find(|&n| (formula.a * n as i128 + formula.b) % formula.c != 0) {
            None => Ok(Branch::new(a, b, c)),
            Some(n) => Err(refusal!(
                "the branch for {self} is {formula}, which is no integer at n = {n}; \
                 change it so that the division is exact, or split the residue"
            )),
        }
    }
}

impl fmt::Display for Class {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} mod {}", self.residue, self.modulus)
    }
}

fn too_fine() -> PiecewiseError {
    refusal!("the modulus would be above {MAX_MODULUS}; use fewer residues, or implement `Rule`")
}

/// One action for each residue mod their number, from 0.
pub fn by_residue(actions: impl Iterator<Item = Result<Action, PiecewiseError>>) -> Branches {
    let actions: Vec<Action> = actions.take(MAX_MODULUS + 1).collect::<Result<_, _>>()?;
    let class = |residue: usize| Class::new(residue as i128, actions.len() as i128);
    let classes = actions.iter().enumerate().map(|(residue, &it)| Ok((class(residue)?, it)));
    by_class(&classes.collect::<Result<Vec<(Class, Action)>, _>>()?)
}

/// Actions whose classes must cover every integer once.
pub fn by_class(actions: &[(Class, Action)]) -> Branches {
    if actions.is_empty() {
        return Err(refusal!("the rule has no branch; write one such as `n/2, 3n+1`"));
    }
    let modulus: usize = actions.iter().try_fold(1, |all: usize, (class, _)| {
        Class::new(0, (all as i128).lcm(&(class.modulus as i128))).map(|both| both.modulus)
    })?;
    let mut covered: Vec<Option<(Class, Option<Branch>)>> = vec![None; modulus];
    for &(class, action) in actions {
        let branch: Option<Branch> = action.map(|formula| class.branch(formula)).transpose()?;
        for residue in (class.residue..modulus).step_by(class.modulus) {
            if let Some((other, _)) = covered[residue].replace((class, branch)) {
                let shared =
                    Class::new(residue as i128, class.modulus.lcm(&other.modulus) as i128)?;
                return Err(refusal!(
                    "two branches cover {shared}, those for {other} and {class}; \
                     drop one, or narrow it"
                ));
            }
        }
    }
    let branch = |(residue, covering): (usize, Option<(Class, Option<Branch>)>)| {
        covering.map(|(_, branch)| branch).ok_or_else(|| {
            let missing = Formula::new(modulus as i128, residue as i128, 1);
            let class = Class { residue, modulus };
            refusal!("no branch covers {class}; add one, such as `{missing} -> halt`")
        })
    };
    covered.into_iter().enumerate().map(branch).collect()
}
