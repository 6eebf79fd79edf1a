//! The rules that the user can choose, and how the command reads and spells them.
//!
//! People call the rule that halves the even terms by its formula for the odd terms, such as 5n+1.
//! So in the command, a lone formula an+b or (an+b)/2 is that rule. The library's parser applies a
//! lone formula to every term, and the command spells such a rule as `k -> 5k+1`.

use collatz_iter::{General, Piecewise, PiecewiseError, Rule};
use itertools::Either;

use crate::number::shorten;

/// Any rule that the user can choose. A [`General`] rule takes n to n/P if P divides n, and
/// otherwise to An+B. A [`Piecewise`] rule has one formula for each remainder of n modulo a fixed
/// number.
pub type AnyRule = Either<General, Piecewise>;

/// Returns the shortcut rule, which takes even n to n/2 and odd n to (3n+1)/2.
pub fn shortcut() -> Piecewise {
    // A triple (a, b, d) means (an+b)/d. The first is for even n, and the second for odd n.
    Piecewise::new([(1, 0, 2), (3, 1, 2)]).expect("both results are integers")
}

/// Whether `rule` is 3n+1 or its shortcut form.
pub fn is_collatz(rule: &AnyRule) -> bool {
    rule.as_ref().either(|rule| *rule == General::default(), |rule| *rule == shortcut())
}

/// Whether `rule` halts at any term.
pub fn can_halt(rule: &AnyRule) -> bool {
    let modulus = rule.as_ref().right().map_or(0, Piecewise::modulus);
    (0..modulus).any(|residue| rule.halts(&residue))
}

/// Parses the value of `--rule`.
pub fn parse(text: &str) -> Result<Piecewise, PiecewiseError> {
    // Only a formula can stand in parentheses. If it has one branch, perhaps after it is doubled,
    // it is an+b or (an+b)/2.
    let formula = text.trim_end_matches(|c: char| c.is_whitespace() || ".,;".contains(c));
    let is_lone = [1, 2].iter().any(|factor| {
        format!("{factor}({formula})").parse::<Piecewise>().is_ok_and(|rule| rule.modulus() == 1)
    });
    if is_lone { format!("n/2, {formula}").parse() } else { text.parse() }
}

/// Returns a text that [`parse`] reads as `rule`.
pub fn spell(rule: &Piecewise) -> String {
    match rule.to_string() {
        formula if rule.modulus() == 1 => format!("k -> {}", formula.replace('n', "k")),
        branches => branches,
    }
}

/// Returns the rule's name for a title. A rule that halves the even terms is named by its formula
/// for the odd terms, such as `5n+1`. A long name is shortened.
pub fn name_of(rule: &AnyRule) -> String {
    let text = rule.as_ref().either(General::to_string, spell);
    let odd = text.strip_prefix("n/2, ").filter(|&odd| !odd.contains(',') && odd != "halt");
    shorten(odd.unwrap_or(&text), 90)
}
