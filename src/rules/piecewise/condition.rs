//! Parses the condition that follows a formula, such as the `n is odd` of `3n+1 if n is odd`.
//!
//! Parentheses are ignored, so `n ≡ 1 (mod 3)` is the same as `n ≡ 1 mod 3`. This is the grammar,
//! in the notation of the module `text`:
//!
//! ```text
//! condition = [letter] ["is"] (parity [letter] | "divisible" "by" integer | residue)
//! parity    = "even" | "odd"
//! residue   = mod integer equals integer | equals integer mod integer
//! mod       = "mod" | "modulo" | "%"
//! equals    = "=" | "==" | "≡" | "is" | "congruent" "to"
//! ```

use alloc::format;

use super::expression::{Parsed, TOO_LARGE, first_token, quoted, use_variable};

const MOD: [&str; 3] = ["mod", "modulo", "%"];

const EXAMPLES: &str =
    "a condition names one residue, as in `n is odd`, `n mod 3 = 1` or `n ≡ 1 (mod 3)`";

/// Returns a member of the residue class that `text` describes, and the modulus of that class.
/// `variable` is the letter that the branch uses, if it has used one.
pub fn parse_condition(text: &str, variable: &mut Option<char>) -> Parsed<(i128, i128)> {
    let text = text.replace(['(', ')'], " ").replace('−', "-");
    let mut parser = ConditionParser { rest: &text };
    parser.skip_variable(variable)?;
    let has_verb = parser.take(&["is"]);
    let class = if let Some(parity) = ["even", "odd"].iter().position(|&it| parser.take(&[it])) {
        parser.skip_variable(variable)?;
        (parity as i128, 2)
    } else if parser.take(&["divisible"]) {
        parser.expect(&["by"])?;
        (0, parser.modulus()?)
    } else if parser.take(&MOD) {
        parser.remainder()?
    } else {
        let has_equals = parser.take_equals() || has_verb;
        let member = parser.integer()?;
        parser.expect(&MOD)?;
        // Programmers write `(n-1) % 3` for "n is not 1 mod 3", which must not be read as -1 mod 3.
        if !has_equals {
            return Err(format!("its condition has no `=`; {EXAMPLES}"));
        }
        (member, parser.modulus()?)
    };
    if parser.rest.trim().is_empty() { Ok(class) } else { parser.refuse() }
}

struct ConditionParser<'a> {
    /// The text that has not been read yet.
    rest: &'a str,
}

impl ConditionParser<'_> {
    /// Consumes the next token and returns true, if that token is one of `tokens`.
    fn take(&mut self, tokens: &[&str]) -> bool {
        let next = first_token(self.rest);
        let is_wanted = tokens.iter().any(|token| next.eq_ignore_ascii_case(token));
        if is_wanted {
            self.rest = &self.rest.trim_start()[next.len()..];
        }
        is_wanted
    }

    fn expect(&mut self, tokens: &[&str]) -> Parsed<()> {
        if self.take(tokens) { Ok(()) } else { self.refuse() }
    }

    /// Returns the error for the next token.
    fn refuse<A>(&self) -> Parsed<A> {
        let problem = match first_token(self.rest) {
            "" => "its condition is incomplete".into(),
            token => format!("{} is not expected in its condition", quoted(token)),
        };
        Err(format!("{problem}; {EXAMPLES}"))
    }

    /// Consumes the next token if it is a single letter, which must be the branch's variable.
    fn skip_variable(&mut self, variable: &mut Option<char>) -> Parsed<()> {
        let next = first_token(self.rest);
        match next.parse::<char>() {
            Ok(letter) if letter.is_alphabetic() => {
                self.take(&[next]);
                use_variable(variable, letter)
            }
            _ => Ok(()),
        }
    }

    fn take_equals(&mut self) -> bool {
        if self.take(&["="]) {
            self.take(&["="]);
            return true;
        }
        self.take(&["≡", "is"]) || self.take(&["congruent"]) && self.take(&["to"])
    }

    /// Reads the `3 = 1` of `n mod 3 = 1`.
    fn remainder(&mut self) -> Parsed<(i128, i128)> {
        let modulus = self.modulus()?;
        if self.rest.trim().is_empty() {
            return Err(format!("its condition is incomplete, since it has no `=`; {EXAMPLES}"));
        }
        if !self.take_equals() {
            return self.refuse();
        }
        match self.integer()? {
            remainder if (0..modulus).contains(&remainder) => Ok((remainder, modulus)),
            other => Err(format!("a remainder mod {modulus} is never {other}")),
        }
    }

    fn modulus(&mut self) -> Parsed<i128> {
        match self.integer()? {
            modulus @ 1.. => Ok(modulus),
            other => Err(format!("a modulus must be positive, and not {other}")),
        }
    }

    fn integer(&mut self) -> Parsed<i128> {
        let sign = if self.take(&["-"]) { -1 } else { 1 };
        let digits = first_token(self.rest);
        if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
            return self.refuse();
        }
        self.take(&[digits]);
        Ok(sign * digits.parse::<i128>().map_err(|_| TOO_LARGE)?)
    }
}
