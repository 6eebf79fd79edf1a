//! Builds a table from the branches of a user's rule. The table has one branch for each residue.
//!
//! A branch is one case of a piecewise rule. It has a condition on the term n, and an action. The
//! action is to apply a formula or to halt. A condition is usually a residue class, such as "n is 1
//! mod 3".
//!
//! The table is indexed by the residue of n modulo the table's *modulus*. That is usually the least
//! common multiple of the moduli of all conditions. For example, take a rule with the three
//! conditions "n is even", "n is a multiple of 3" and `else`. Its table has the modulus 6. The
//! first branch fills the residues 0, 2 and 4, the second fills 3, and `else` fills 1 and 5.
//!
//! A formula that rounds can make the modulus larger. For example, floor(n/2) is n/2 for even n and
//! (n-1)/2 for odd n. These two formulas alternate, so we say that floor(n/2) has the *period* 2.
//! The table's modulus must be a multiple of every period, so that each residue has one formula
//! without rounding.
//!
//! A formula is checked only at the residues that it fills. So `2k -> k, else (3n+1)/2` is valid,
//! although (3n+1)/2 is not an integer for even n.

use alloc::vec;
use alloc::vec::Vec;
use core::fmt;

use num_integer::Integer;

use super::error::{PiecewiseError, piecewise_error};
use super::formula::{FloorFormula, Formula};
use crate::kernels::engine::Branch;

/// The greatest modulus that a rule may have. The table has an entry for each residue, so this
/// constant limits the memory and the time that are needed to build a rule.
const MAX_MODULUS: usize = 1 << 16;

/// The advice for a rule whose modulus is too large.
const USE_CLOSURE: &str =
    "write the rule in Rust with `rule_fn`, as the recipe for px+1 in docs/recipes.md does";

/// Building the table evaluates each branch, and each rounding in it, at every residue to which the
/// branch applies. This limit on those evaluations keeps the time below a second.
const MAX_EVALUATIONS: usize = 1 << 20;

/// What a branch does: it computes an expression in the term n, or it halts (`None`).
pub type Action = Option<FloorFormula>;

/// The branch for each residue, starting from 0. `None` means that the rule halts at that residue.
pub type BranchTable = Vec<Option<Branch>>;

/// The condition that a term is `residue` mod `modulus`.
#[derive(Clone, Copy, Debug)]
pub struct Congruence {
    residue: usize,
    modulus: usize,
}

impl Congruence {
    /// The condition that a term has the form `modulus`·k + `member`. `modulus` must not be 0.
    pub fn new(member: i128, modulus: i128) -> Result<Self, PiecewiseError> {
        let modulus = checked_modulus(modulus)?;
        Ok(Self { residue: member.rem_euclid(modulus as i128) as usize, modulus })
    }
}

impl fmt::Display for Congruence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} mod {}", self.residue, self.modulus)
    }
}

/// The terms that a branch applies to.
#[derive(Clone, Copy, Debug)]
pub enum Condition {
    /// Every term in one residue class.
    Class(Congruence),
    /// Every term that no earlier branch matches.
    Else,
}

impl Condition {
    /// Returns the residue class that this condition matches. Earlier branches are ignored, so
    /// `else` gives the class 0 mod 1, which contains every integer.
    fn class(self) -> Congruence {
        match self {
            Self::Class(class) => class,
            Self::Else => Congruence { residue: 0, modulus: 1 },
        }
    }
}

/// Names the branch in an error message.
impl fmt::Display for Condition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Class(class) => write!(f, "the branch for {class}"),
            Self::Else => f.write_str("the `else` branch"),
        }
    }
}

/// Builds the table from a list of m actions, where action r applies to the residue r mod m.
pub fn by_residue<E: Into<FloorFormula>>(
    actions: impl Iterator<Item = Result<Option<E>, PiecewiseError>>,
) -> Result<BranchTable, PiecewiseError> {
    // Stop reading as soon as there are too many actions. An endless iterator then gives an error
    // instead of running for ever.
    let actions = actions.take(MAX_MODULUS + 1).collect::<Result<Vec<_>, _>>()?;
    let modulus = checked_modulus(actions.len() as i128)?;
    let branches = actions.into_iter().enumerate().map(|(residue, action)| {
        (Condition::Class(Congruence { residue, modulus }), action.map(Into::into))
    });
    by_condition(&branches.collect::<Vec<_>>())
}

/// Builds the table from branches that each have a condition.
///
/// If the last branch is `else`, each residue gets the first branch that matches it. Otherwise
/// exactly one branch must match each residue.
pub fn by_condition(branches: &[(Condition, Action)]) -> Result<BranchTable, PiecewiseError> {
    let Some((last, _)) = branches.last() else {
        return Err(piecewise_error!("the rule has no branch"));
    };
    let may_overlap = matches!(last, Condition::Else);
    let modulus = common_modulus(branches)?;
    let evaluations = branches.iter().map(|(condition, action)| {
        let parts = 1 + action.as_ref().map_or(0, FloorFormula::roundings);
        parts.saturating_mul(modulus / condition.class().modulus)
    });
    if evaluations.fold(0, usize::saturating_add) > MAX_EVALUATIONS {
        return Err(piecewise_error!(
            "its branches and roundings would be evaluated at more than {MAX_EVALUATIONS} residues \
             in all; use fewer of them, or a smaller modulus"
        ));
    }

    // An entry is `None` until a branch fills it. The branch's class is stored too, so that the
    // error for an overlap can name both branches.
    let mut table: Vec<Option<(Congruence, Option<Branch>)>> = vec![None; modulus];
    for (condition, action) in branches {
        let class = condition.class();
        for residue in (class.residue..modulus).step_by(class.modulus) {
            match table[residue] {
                Some(_) if may_overlap => {}
                Some((earlier, _)) => return Err(overlap_error(earlier, class, residue)),
                None => {
                    let terms = Congruence { residue, modulus };
                    let branch = action.as_ref().map(|it| checked_branch(*condition, it, terms));
                    table[residue] = Some((class, branch.transpose()?));
                }
            }
        }
    }
    let table = table.into_iter().enumerate().map(|(residue, filled)| match filled {
        Some((_, branch)) => Ok(branch),
        None => Err(gap_error(Congruence { residue, modulus })),
    });
    table.collect()
}

/// Returns the magnitude of `modulus`, or an error if it is above [`MAX_MODULUS`].
fn checked_modulus(modulus: i128) -> Result<usize, PiecewiseError> {
    let magnitude = usize::try_from(modulus.unsigned_abs()).ok();
    magnitude.filter(|&magnitude| magnitude <= MAX_MODULUS).ok_or_else(|| {
        piecewise_error!(
            "the modulus would be above {MAX_MODULUS}; use fewer residues, or {USE_CLOSURE}"
        )
    })
}

/// Returns the table's modulus. It is the least positive number that is a multiple of each
/// condition's modulus and of each formula's period.
fn common_modulus(branches: &[(Condition, Action)]) -> Result<usize, PiecewiseError> {
    let mut modulus = 1;
    for (condition, action) in branches {
        let period = action.as_ref().map_or(Some(1), FloorFormula::period);
        let period = period.and_then(|period| checked_modulus(period).ok()).ok_or_else(|| {
            piecewise_error!(
                "the rounding in {condition} needs a modulus above {MAX_MODULUS}; \
                 divide by smaller numbers, or {USE_CLOSURE}"
            )
        })?;
        for factor in [condition.class().modulus, period] {
            modulus = checked_modulus((modulus as i128).lcm(&(factor as i128)))?;
        }
    }
    Ok(modulus)
}

/// Returns the formula (an+b)/c that equals `expression` on the residue class `terms`. The modulus
/// of `terms` must be a multiple of the expression's period. `condition` serves only to name the
/// branch in an error.
///
/// It is an error if a or c is 0, if a number does not fit 64 bits, or if the division is not exact
/// for every member of `terms`.
fn checked_branch(
    condition: Condition,
    expression: &FloorFormula,
    terms: Congruence,
) -> Result<Branch, PiecewiseError> {
    let Some(formula) = expression.formula_at(terms.residue as i128) else {
        return Err(piecewise_error!("the numbers of {condition} do not fit 64 bits"));
    };
    if formula.c == 0 {
        return Err(piecewise_error!(
            "{condition} divides by 0; if no division is wanted, use 1 as the divisor"
        ));
    }
    if formula.a == 0 {
        return Err(piecewise_error!(
            "{condition} is constant, and a rule with a constant branch cannot be reversed; \
             make it depend on the term, or write `halt`"
        ));
    }
    // An expression that rounds has a different formula for each residue. In that case, an error
    // message names the residue as well as the formula.
    let shown = fmt::from_fn(|f| match expression.as_formula() {
        Some(_) => write!(f, "{formula}"),
        None => write!(f, "{formula} for {terms}"),
    });
    let (Ok(a), Ok(b), Ok(c)) =
        (i64::try_from(formula.a), i64::try_from(formula.b), u64::try_from(formula.c))
    else {
        return Err(piecewise_error!(
            "{condition} is {shown}, whose numbers do not fit 64 bits; \
             for larger numbers, use a `General` rule, or the flags -p, -a and -b of the command"
        ));
    };
    // From one member of the class to the next, a linear formula always changes by the same amount.
    // So if it is an integer at two consecutive members, it is an integer at every member.
    let mut members = [terms.residue, terms.residue + terms.modulus].into_iter();
    match members.find(|&n| (formula.a * n as i128 + formula.b) % formula.c != 0) {
        None => Ok(Branch::new(a, b, c)),
        Some(n) => Err(piecewise_error!(
            "{condition} is {shown}, which is not an integer at n = {n}; \
             make the division exact, round it with `floor(…)`, or split this branch into several"
        )),
    }
}

/// Returns the error for two branches that overlap. `member` is a number that lies in both residue
/// classes.
fn overlap_error(earlier: Congruence, later: Congruence, member: usize) -> PiecewiseError {
    let modulus = earlier.modulus.lcm(&later.modulus);
    let shared = Congruence { residue: member % modulus, modulus };
    piecewise_error!(
        "two branches cover {shared}: the branch for {earlier} and the branch for {later}; \
         change or remove one of them, or end the rule with an `else` branch so that the first match applies"
    )
}

/// Returns the error for a residue class that no branch matches.
fn gap_error(class: Congruence) -> PiecewiseError {
    let left = Formula::new(class.modulus as i128, class.residue as i128, 1);
    piecewise_error!("no branch covers {class}; add one, such as `{left} -> halt`")
}
