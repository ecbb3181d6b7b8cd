//! Random bodies in the accepted language. `x` has four elements, and `rows` is data.

use fastrand::Rng;

/// Forms of an expression. `@` is a real, `?` a condition, `#` an index, and `~` a sequence of reals.
/// After a backslash, a character stands for itself.
#[rustfmt::skip]
const REALS: &[&str] = &[
    "(@ + @)", "(@ - @)", "(@ * @)", "(@ + @ * @)", "(@ / (1.5 + @.powi(2)))", "(-@)", "@.powi(2)", "@.tanh().powi(3)",
    "@.sin()", "f64::cos(@)", "@.sin_cos().1", "@.atan()", "@.tanh().exp()", "@.sin().exp2()", "@.cos().exp_m1()",
    "@.abs()", "@.min(@)", "@.max(@)", "@.clamp(-0.7, 1.1)", "@.hypot(@)", "@.mul_add(@, @)", "@.atan2(2.5 + @.sin())",
    "(@ + 2.0).sqrt()", "(@ + 2.5).ln()", "@.abs().ln_1p()", "(@.abs() + 0.3).log(3.0)", "(@.abs() + 0.2).log2()",
    "(@.abs() + 0.2).powf(@.sin())", "(2.0 + @.cos()).recip()", "(@.abs() + 0.1).cbrt()", "@.sin().tan()",
    "(0.9 * @.sin()).asin()", "(0.9 * @.tanh()).acos()", "@.asinh()", "(1.2 + @.abs()).acosh()", "(0.8 * @.cos()).atanh()",
    "@.sin().sinh()", "@.cos().cosh()", "erf(@)", "erfc(@)", "@.to_radians()", "@.copysign(x[#])",
    "(3.0 * x[#]).floor()", "x[#].fract()", "(x[#] * 2.0).round()", "x[#].signum()", "(x[#] % 0.625)", "f64::from(?)", "((?) as i32 as f64)",
    "(if ? { @ } else { @ })", "(if ? { @ } else if ? { @ } else { @ })", "(match # { 0 => @, 1 | 2 => @, _ => @ })",
    "({ let (p, q): (f64, f64) = (@, x[#] + 0.017); if p < q { p } else { q } })", "({ let t: f64 = @; if t > 0.0 { t } else { -t } })",
    "({ let t: f64 = @; if t > 0.3 { (t - 0.3) * @ } else { 0.0 } })", "({ let t: f64 = @; if t.abs() < 0.5 { t * t } else { t.abs() - 0.25 } })",
    "~.sum::<f64>()", "~.map(f64::cos).product::<f64>()", "~.fold(@, |a, b| 0.5 * a + b)", "~.fold(f64::INFINITY, f64::min)",
    "~.fold(f64::NAN, f64::max)",
    "[@, @, @, @][#]", "(@, @).1", "({ let t: f64 = @; t * t - t })", "(|t: f64| t * @ + t.sin())(@)", "twist(@, @)",
    "({ let t: f64 = @; t * (TABLE[#] - t) })", "({ let t: f64 = 1.5 + @.sin(); 0.5 * t.powi(-4) - 2.0 / (t * t) + t })",
];

/// Forms whose meaning turns on names and types. `^` is an integer of some type.
#[rustfmt::skip]
const SUBTLE: &[&str] = &[
    // Fragments of `macro_rules!`.
    r"(0.5 * \$sum * @)", r"(@ - \$sum)", r"([0.5; 2 * \$len].len() as f64)", r"(match &# { &\$cases => @, _ => @ })", r"(\$negative.abs() * @)",
    // Shadowing.
    "({ let a: f64 = @; let b = a * 0.5; let a = b + @; a })", "({ const N: usize = 2; x[N] + @ })", "({ let y = [@, b, a, 1.0]; y[1] - y[0] })",
    r"({ fn r\#twist(p: f64, q: f64) -> f64 { p - q } twist(@, @) })", "({ let twist = |p: f64, q: f64| p + q; twist(@, { let b = a; b }) })",
    "({ use std::f64::consts::*; LN_2 * @ })", "({ const N: usize = 3; fn last(v: [f64; N]) -> f64 { v[2] } { const N: usize = 1; last(std::array::from_fn(|i| x[i] * N as f64)) } })",
    // Patterns.
    "({ let T: f64 = @; match T - 0.25 { T if T > 0.013 => -T, _ => T } })", "({ const last: usize = 2; match # { last => @, N => 1.0, other => other as f64 } })",
    "({ let [p, .., q] = y; p - q })", r"(match (#, ?) { (0 | 1, true) => @, (k \@ 2..=3, _) => x[k], _ => b })", r"(if let [_, rest \@ ..] = &x[#..] { rest.len() as f64 } else { @ })",
    "({ let (w, i) = rows[1]; w * x[i] })", "(f64::from(matches!(#, 1 | 3)))",
    // Captures.
    "({ let mut t: f64 = @; let f = move |u: f64| u + t; t += 1.0; f(t) })", "({ let mut t = 0.0_f64; let mut add = |u: f64| t += u; add(a); add(x[#]); t })",
    "({ let f = |a: f64| a * b; let b = 2.0; f(b) + @ })", "({ let mut v = vec![b]; let f = || { let v = v.into_iter().sum::<f64>(); v }; v = vec![@]; f() - v[0] })",
    // Inferred integers.
    r"({ let k = !5; ((k \^ ^) % 7) as f64 })", "({ let k = 100 << 1; (k / 3 + ^) as f64 / 50.0 })", "({ let k = 9; ^.saturating_sub(k) as f64 })",
    "((0..5).map(|k| k * ^).fold(0, |sum, k| sum + k) as f64 / 20.0)", "({ let k = -7; k as u8 as f64 / 100.0 })", "(^.midpoint(6) as f64)",
    "({ let (mut k, mut n) = (1, 0); while n < ^ { k <<= 5; n += 1; } (k as f64).sin() })", "({ let k = 3 << 6; (^.abs_diff(k) % 5) as f64 })",
    // Integers that depend on the variables.
    "TABLE[usize::from(?) + 2 * usize::from(?)]", "[@, @, @][(if ? { 7 } else { # }) % 3]", "rows[usize::from(?)].0",
    "f64::from((i32::from(?) * 9 - 7) / 2 % 3)", "f64::from((i8::from(?) - 1) as u8 / 100)",
    "(match u8::from(?) + u8::from(?) { 0 => @, 1 => @, _ => b })",
    // Inferred floats.
    "({ let h = 0.1; let w = h * 3.0; w * @ })", "({ let total = ~.sum(); twist(total, @) })", "({ let t: f64 = SINGLE.into(); t * @ })",
    "({ let none = TABLE[..N - N].iter().product(); twist(0.5, none) })",
    // Structs and options.
    "(Pair { v: @, u: @ }).u", "({ let mut p = Pair { u: @, v: b }; if ? { p.v = @; } let Pair { u, v } = p; u - 0.5 * v })",
    "({ let p = if ? { Pair { u: a, v: @ } } else { ORIGIN }; Pair { u: 1.0, ..Pair { u: p.v, v: p.u } }.v })",
    "({ struct M(f64); impl M { fn abs(&self) -> f64 { 1.0 - self.0 } fn add(&mut self, t: f64) { self.0 += t; } } let mut m = M(x[#]); m.add(b); m.abs() })",
    "(?).then(|| @).unwrap_or(@)", r"(|| -> Option<f64> { Some((?).then_some(a)\? * x.get(# + 1)\?) })().map_or(b, |t| t + 1.0)",
];

#[rustfmt::skip]
const INTEGERS: &[&str] = &["BYTE", "SMALL[1]", "rows[0].1", "2_u64", "x.len()", "3_i32", "1_i16", "SIZE.0"];

#[rustfmt::skip]
const CONDITIONS: &[&str] = &[
    "x[#] < @ + 0.013", "x[#] >= 0.25", "x[#] > -0.5 && ?", "(x[#] <= 0.75 || ?)", "!(?)", "# < #", "rows[1].0 > 0.0", "x.len() == N",
    "x[#] * x[#] < x[#] + 0.013",
];

#[rustfmt::skip]
const SEQUENCES: &[&str] = &[
    "x.iter().copied()", "x[1..].iter().rev().map(|v| v * @)", "x.iter().enumerate().step_by(2).map(|(i, v)| i as f64 - v)",
    "x.windows(2).map(|w| w[0] * w[1].sin())", "x.chunks(3).map(|c| c.iter().sum::<f64>())", "(0..#).map(|i| x[i] * x[#]).chain([0.5])",
    "x.iter().zip(TABLE).skip(1).take(2).map(|(v, t)| (v - t).powi(2))", "rows.iter().map(|&(w, i)| w * x[i] + @)",
    "(0..20).map(|k| 0.1 * (f64::from(k) * 0.1 * x[#]).sin())", "[@, @].map(|t| t + 1.0).into_iter()",
];

/// Forms of a statement. `$` is a mutable real, and `%%` a nested statement.
#[rustfmt::skip]
const STATEMENTS: &[&str] = &[
    "$ = @;", "$ += @;", "$ *= @.tanh();", "y[#] = @;", "y[#] -= @;", "(a, b) = (b, @);",
    "if ? { %% }", "if ? { %% } else { %% }", "if ? { return @; }",
    "for i in 0..3 { $ += 0.3 * x[i] * y[i]; %% }", "for i in 1..x.len() { if i == # { continue; } y[i] = y[i - 1].sin(); %% }",
    "for &(w, i) in rows { %% if w < 0.0 { break; } $ -= w * x[i]; }", "{ let mut k = 0; while k < # { k += 1; %% } }",
    "{ let t: f64 = x[#] * x[#] - x[#]; for &(w, _) in rows { $ += if t < 0.0 { w * t } else { 0.0 }; } }",
    // A constraint that is always true still has the body cut into terms.
    "subject_to!(x.len() >= N);", "if x[#] > 1.7 { return f64::INFINITY; }",
    "for v in y.iter_mut() { *v = 0.5 * *v + 0.1; }",
    "{ let mut i = 0; y[i] += { i += 1; 0.5 * x[i] }; y[{ i += 1; i }] = b * i as f64; }", "{ let a = &mut b; *a -= x[#]; }",
    "if rows[0].0 > 0.0 && ? { %% } else if # < 2 && ? || # == 3 { %% } else if ? && # > 0 || ? { %% }",
];

struct Writer {
    rng: Rng,
    /// How many earlier objectives there are to call.
    callees: usize,
}

impl Writer {
    fn one_of(&mut self, forms: &[&str], depth: u32) -> String {
        let form = forms[self.rng.usize(..forms.len())].replace("%%", "\n");
        let (mut holes, mut text) = (form.chars(), String::new());
        while let Some(hole) = holes.next() {
            match hole {
                '\\' => text.extend(holes.next()),
                _ => text += &self.fill(hole, depth.saturating_sub(1)),
            }
        }
        text
    }

    fn real(&mut self, depth: u32) -> String {
        let forms = if self.rng.bool() { REALS } else { SUBTLE };
        self.one_of(forms, depth)
    }

    fn fill(&mut self, hole: char, depth: u32) -> String {
        match hole {
            '@' if self.callees > 0 && self.rng.u8(..150) == 0 => format!(
                "body{}([x[3], a, 0.5, x[1]], rows).tanh()",
                4 * self.rng.usize(..self.callees)
            ),
            '@' if depth == 0 || self.rng.u8(..4) == 0 => self.one_of(
                &[
                    "x[#]",
                    "x[#]",
                    "x[#]",
                    "a",
                    "b",
                    "y[#]",
                    "0.3_f64",
                    "2_f64",
                    "TABLE[#]",
                    "rows[2].0",
                    "(# as f64)",
                ],
                0,
            ),
            '@' => self.real(depth),
            '^' => self.one_of(INTEGERS, 0),
            '?' => self.one_of(if depth == 0 { &CONDITIONS[1..2] } else { CONDITIONS }, depth),
            '#' => self.one_of(
                &[
                    "0_usize",
                    "1_usize",
                    "2_usize",
                    "3_usize",
                    "(N - 1)",
                    "(x.len() / 3)",
                    "rows[0].1",
                ],
                0,
            ),
            '~' => self.one_of(SEQUENCES, depth),
            '$' => self.one_of(&["a", "b"], 0),
            '\n' => {
                self.one_of(if depth < 2 { &STATEMENTS[..6] } else { STATEMENTS }, depth.max(2))
            }
            other => other.to_string(),
        }
    }
}

/// The body of the objective with this index. It may call earlier ones that take `[f64; 4]`.
pub fn body(seed: u64, index: usize, depth: u32) -> String {
    let mut writer = Writer { rng: Rng::with_seed(seed), callees: index.div_ceil(4) };
    let statements: Vec<String> = (0..writer.rng.usize(..=depth as usize))
        .map(|_| writer.one_of(STATEMENTS, depth))
        .collect();
    format!(
        "{{
    fn twist(p: f64, q: f64) -> f64 {{ if p < 0.1 {{ return q; }} p.sqrt() * q }}
    let (mut a, mut b, mut y): (f64, f64, [f64; 4]) = (x[0], 0.5, [x[1], x[2], 1.0, x[3]]);
    {}
    a * y[1] + b + {}
}}",
        statements.join("\n    "),
        writer.real(depth)
    )
}
