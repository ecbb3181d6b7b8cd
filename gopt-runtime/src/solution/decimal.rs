//! Prints intervals in decimal, rounded outward.

use std::fmt;

use crate::vocabulary::interval::Interval;

/// The decimal exponent of the leading digit.
pub(super) fn exponent(x: f64) -> i32 {
    format!("{x:.767e}").rsplit('e').next().and_then(|exponent| exponent.parse().ok()).unwrap_or(0)
}

/// `x` to at most `digits` significant digits, rounded up or down.
fn rounded(x: f64, digits: usize, up: bool) -> String {
    if x == 0.0 || !x.is_finite() {
        return (x + 0.0).to_string();
    }
    // A float has at most 767 significant digits, so these are exact.
    let exact: Vec<u8> = format!("{:.767e}", x.abs())
        .bytes()
        .take_while(|&byte| byte != b'e')
        .filter(u8::is_ascii_digit)
        .collect();
    let (mut kept, mut exponent) = (exact[..digits.clamp(1, 767)].to_vec(), exponent(x));
    if up == (x > 0.0) && exact[kept.len()..].iter().any(|&digit| digit != b'0') {
        while kept.pop_if(|digit| *digit == b'9').is_some() {}
        match kept.last_mut() {
            Some(last) => *last += 1,
            None => (kept, exponent) = (vec![b'1'], exponent + 1),
        }
    }
    let digits: String = kept.iter().map(|&digit| char::from(digit)).collect();
    let (digits, sign) = (digits.trim_end_matches('0'), if x < 0.0 { "-" } else { "" });
    let with_point = |whole: usize| match digits.split_at_checked(whole) {
        Some((whole, fraction)) if !fraction.is_empty() => format!("{sign}{whole}.{fraction}"),
        _ => format!("{sign}{digits:0<whole$}"),
    };
    match exponent {
        0..12 => with_point(exponent as usize + 1),
        -4..0 => format!("{sign}0.{}{digits}", "0".repeat(-exponent as usize - 1)),
        _ => format!("{}e{exponent}", with_point(1)),
    }
}

impl Interval {
    /// The digits of an end down to the second one that the width affects.
    fn meaningful_digits(self, end: f64) -> usize {
        match self.span() {
            0.0 => 17,
            // A short number, such as a bound that the user gave, is shown as it is.
            _ if rounded(end, 6, true) == rounded(end, 6, false) => 6,
            width if width.is_finite() && end != 0.0 => {
                (exponent(end) - exponent(width) + 2).clamp(3, 17) as usize
            }
            _ => 6,
        }
    }
}

impl fmt::Display for Interval {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let end = |end: f64, up: bool| {
            rounded(end, f.precision().unwrap_or_else(|| self.meaningful_digits(end)), up)
        };
        let (text, width) = (
            format!("[{}, {}]", end(self.inf, false), end(self.sup, true)),
            f.width().unwrap_or(0),
        );
        // `pad` would cut the text to the precision.
        match f.align() {
            Some(fmt::Alignment::Right) => write!(f, "{text:>width$}"),
            Some(fmt::Alignment::Center) => write!(f, "{text:^width$}"),
            _ => write!(f, "{text:<width$}"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn known_intervals_print_as_expected() {
        let cases = [
            (0.1, 0.1, "[0.1, 0.10000000000000001]"),
            (-4.0, -4.0, "[-4, -4]"),
            (-0.0, 1.234e-20, "[0, 1.24e-20]"),
            (0.99999, 0.999999999, "[0.99999, 1]"),
            (-1234.5678, -1234.5612, "[-1234.5679, -1234.5612]"),
            (f64::NEG_INFINITY, 1500.0, "[-inf, 1500]"),
            (0.001234, 0.004567, "[0.00123, 0.00457]"),
            (-512.0, 512.0, "[-512, 512]"),
            (5e-324, f64::MAX, "[4.94e-324, 1.8e308]"),
        ];
        for (inf, sup, text) in cases {
            assert_eq!(Interval::between(inf, sup).to_string(), text);
        }
    }

    #[test]
    fn printing_rounds_outward() {
        let mut rng = fastrand::Rng::with_seed(2);
        for _ in 0..3000 {
            let (x, digits) = (f64::from_bits(rng.u64(..)), rng.usize(1..18));
            if x.is_finite() {
                let [down, up] =
                    [false, true].map(|up| rounded(x, digits, up).parse::<f64>().unwrap());
                assert!(down <= x && x <= up, "{x:e} to {digits} digits");
                assert!(
                    up - down <= x.abs() * 1.1 * 10_f64.powi(1 - digits as i32) + x.abs() * 1e-15
                        || (up - down).is_infinite()
                );
            }
        }
    }
}
