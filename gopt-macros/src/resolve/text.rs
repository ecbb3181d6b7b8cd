//! Spaces an expression's tokens as rustfmt would, for messages that quote it.

use proc_macro2::{Delimiter, Spacing, TokenStream, TokenTree};

/// The words after which an operand starts.
const KEYWORDS: [&str; 9] = ["as", "else", "for", "if", "in", "let", "match", "move", "mut"];

/// The text of some code, on one line.
pub fn spaced(code: TokenStream) -> String {
    let mut line = Line::default();
    words(code).iter().for_each(|word| line.push(word));
    line.text.trim_end().to_owned()
}

/// The text of each group, name, literal and operator.
fn words(code: TokenStream) -> Vec<String> {
    const LONG: [&str; 15] =
        ["<=", ">=", "==", "!=", "&&", "||", "::", "..", "..=", "=>", "->", "+=", "-=", "*=", "/="];
    let (mut words, mut is_joined) = (Vec::<String>::new(), false);
    for token in code {
        let word = match &token {
            TokenTree::Group(group) => enclosed(group.delimiter(), spaced(group.stream())),
            other => other.to_string(),
        };
        match words.last_mut().filter(|_| is_joined) {
            Some(last) if LONG.contains(&format!("{last}{word}").as_str()) => last.push_str(&word),
            _ => words.push(word),
        }
        is_joined = matches!(token, TokenTree::Punct(punct) if punct.spacing() == Spacing::Joint);
    }
    words
}

fn enclosed(delimiter: Delimiter, text: String) -> String {
    match delimiter {
        Delimiter::Parenthesis => format!("({text})"),
        Delimiter::Bracket => format!("[{text}]"),
        Delimiter::Brace => format!("{{ {text} }}"),
        Delimiter::None => text,
    }
}

#[derive(Default)]
struct Line {
    text: String,
    /// Whether an operand has just ended, so that `-`, `*` or `|` is a binary operator.
    follows_operand: bool,
    in_closure_head: bool,
    open_generics: usize,
}

impl Line {
    fn push(&mut self, word: &str) {
        // Whether it clings to what is before it, whether to what comes next, and whether it ends an operand.
        let (clings_back, clings_on, is_operand) = match word {
            "<" if self.text.ends_with("::") || self.open_generics > 0 => {
                self.open_generics += 1;
                (true, true, false)
            }
            ">" if self.open_generics > 0 => {
                self.open_generics -= 1;
                (true, false, true)
            }
            "|" if self.in_closure_head || !self.follows_operand => {
                self.in_closure_head = !self.in_closure_head;
                (!self.in_closure_head, self.in_closure_head, false)
            }
            "." | "::" | ".." | "..=" | "!" => (self.follows_operand, true, false),
            "-" | "*" | "&" => (false, !self.follows_operand, false),
            "," | ";" | ":" => (true, false, false),
            _ if word.starts_with(['(', '[', '?']) => (self.follows_operand, false, true),
            _ if KEYWORDS.contains(&word) => (false, false, false),
            _ => (false, false, word.contains(char::is_alphanumeric)),
        };
        if clings_back {
            self.text.truncate(self.text.trim_end().len());
        }
        self.text.push_str(word);
        self.text.extend((!clings_on).then_some(' '));
        self.follows_operand = is_operand;
    }
}

#[cfg(test)]
mod tests {
    use super::spaced;

    #[test]
    fn formatted_code_reads_the_same() {
        for text in [
            "-x[0].powi(-2) * *y - (a - -1.5e-3) <= f64::INFINITY",
            "x.iter().map(|&(a, b)| a * b).sum::<f64>() >= 12.0 * n as f64",
            "f(&x[1..=2], p.0) == if !(a < b) && c { 1.0 } else { -g::<3>(x) }",
        ] {
            assert_eq!(spaced(text.parse().unwrap()), text);
        }
        assert_eq!(spaced("a*-b [ 1 ]<=-c".parse().unwrap()), "a * -b[1] <= -c");
    }
}
