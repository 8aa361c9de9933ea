//! Text to tokens, in the spellings that textbooks, PDFs and other programs use.

use super::builtin::Builtin;
use crate::inside::model::Span;
use logos::Logos;

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\x0B\x0C\u{A0}\u{AD}\u{2000}-\u{200F}\u{202F}\u{205F}\u{2060}-\u{2062}\u{3000}\u{FEFF}]+")]
#[logos(subpattern letter = r"[A-Za-zµℏℓℎÀ-ÖØ-öø-ɏΆ-ορ-ϵЀ-ӿḀ-ỿ\u{1D434}-\u{1D467}\u{1D6FC}-\u{1D70A}\u{1D70C}-\u{1D714}]")]
pub enum Kind {
    #[regex(r"[0-9]+", number)]
    #[regex(r"\.[0-9]+", number)]
    Number,
    #[regex(r"(?&letter)((?&letter)|[0-9_₀-₉\u{307}\u{308}])*")]
    #[regex(r"_+(?&letter)((?&letter)|[0-9_])*")]
    #[regex(r"_+[0-9]((?&letter)|[0-9_])*")]
    #[regex("[π\u{1D70B}]")]
    Name,
    #[regex("['′’‘´`ʹʼ″”“\"‴]")]
    Prime,
    #[regex("⁻?[⁰¹²³⁴-⁹]+")]
    Superscript,
    #[token("+")]
    Plus,
    #[regex("[-−–—‐‑]")]
    Minus,
    #[regex("[*×·⋅∙∗•]")]
    Times,
    #[regex("[/÷∕⁄]")]
    Slash,
    #[regex(r"\^|\*\*|ˆ")]
    Caret,
    #[token("√")]
    Root,
    #[regex("[∂\u{1D715}]")]
    Partial,
    #[regex(r"[(\[{]")]
    Open,
    #[regex(r"[)\]}]")]
    Close,
    #[token("|")]
    Bar,
    #[token(",")]
    Comma,
    #[token(";")]
    Semicolon,
    #[token(":")]
    Colon,
    /// With `~` or `≈`, the right side is a guess.
    #[regex("=|:=|~|≈")]
    Equals,
    #[token("<")]
    Less,
    #[regex("<=|[≤⩽]")]
    AtMost,
    #[token(">")]
    Greater,
    #[regex(">=|[≥⩾]")]
    AtLeast,
    #[regex(r"\.\.\.?|…")]
    Dots,
    #[regex(r"\r\n|[\n\r\u{85}\u{2028}\u{2029}]")]
    Newline,
    #[token("#", rest_of_line)]
    Comment,
    /// `%` or `//` where it cannot start a comment.
    #[regex("%|//")]
    ForeignOperator,
    Unknown,
}

/// The spellings of `Equals` that give a guess.
pub(crate) const GUESS_SIGNS: [char; 2] = ['~', '≈'];

#[derive(Clone, Debug, PartialEq)]
pub struct Token {
    pub kind: Kind,
    pub span: Span,
}

fn rest_of_line(lexer: &mut logos::Lexer<Kind>) {
    let rest = lexer.remainder();
    lexer.bump(rest.find(['\n', '\r', '\u{85}', '\u{2028}', '\u{2029}']).unwrap_or(rest.len()));
}

/// Takes the fraction and the exponent. Both need a look ahead: `0..1` has no fraction, and `2e` no exponent.
fn number(lexer: &mut logos::Lexer<Kind>) {
    let after_digits = |text: &'_ str| text.trim_start_matches(|c: char| c.is_ascii_digit()).len();
    let rest = lexer.remainder();
    if !lexer.slice().starts_with('.') && rest.starts_with('.') && !rest.starts_with("..") {
        lexer.bump(rest.len() - after_digits(&rest[1..]));
    }
    let rest = lexer.remainder();
    if let Some(signed) = rest.strip_prefix(['e', 'E']) {
        let digits = signed.strip_prefix(['+', '-', '−', '–']).unwrap_or(signed);
        if after_digits(digits) < digits.len() {
            lexer.bump(rest.len() - after_digits(digits));
        }
    }
}

/// All tokens, comments and unknown characters included.
pub fn tokenize(text: &str) -> Vec<Token> {
    with_concentrations(text, tokenize_plainly(text))
}

/// As [`tokenize`], with every bracket a token of its own.
pub(crate) fn tokenize_plainly(text: &str) -> Vec<Token> {
    let mut tokens: Vec<Token> = Vec::new();
    let mut lexer = Kind::lexer(text);
    while let Some(kind) = lexer.next() {
        let mut kind = kind.unwrap_or(Kind::Unknown);
        let starts_statement = tokens.last().is_none_or(|last| matches!(last.kind, Kind::Newline | Kind::Semicolon));
        if kind == Kind::ForeignOperator && starts_statement {
            rest_of_line(&mut lexer);
            kind = Kind::Comment;
        }
        tokens.push(Token { kind, span: lexer.span() });
    }
    tokens
}

/// Where a text has `d[A]/dt`, `d/dt[A]` or `[A]'`, each `[A]` in it is one name, as in chemistry.
fn with_concentrations(text: &str, tokens: Vec<Token>) -> Vec<Token> {
    let spelling = |k: usize| tokens.get(k).map_or("", |token| &text[token.span.clone()]);
    let is = |k: usize, kind: Kind| tokens.get(k).is_some_and(|token| token.kind == kind);
    let is_argument = |k: usize| k > 0 && Builtin::named(spelling(k - 1)).is_some();
    let is_bracketed =
        |k: usize| spelling(k) == "[" && is(k + 1, Kind::Name) && spelling(k + 2) == "]" && !is_argument(k);
    let is_quotient = |k: usize| match [k.wrapping_sub(2), k.wrapping_sub(1), k + 3, k + 4].map(spelling) {
        [_, "d" | "∂", "/", "dt" | "d" | "∂"] => true,
        ["/", "dt", ..] => spelling(k.wrapping_sub(3)) == "d",
        _ => false,
    };
    if !(0..tokens.len()).any(|k| is_bracketed(k) && (is(k + 3, Kind::Prime) || is_quotient(k))) {
        return tokens;
    }
    let (mut merged, mut k) = (Vec::new(), 0);
    while k < tokens.len() {
        let (kind, last) = if is_bracketed(k) { (Kind::Name, k + 2) } else { (tokens[k].kind, k) };
        merged.push(Token { kind, span: tokens[k].span.start..tokens[last].span.end });
        k = last + 1;
    }
    merged
}

/// The value of a `Number` or `Superscript` token.
pub(crate) fn number_value(spelling: &str) -> f64 {
    let plain = |c: char| match "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().position(|digit| digit == c) {
        Some(digit) => char::from(b'0' + digit as u8),
        None if c.is_ascii() => c,
        None => '-',
    };
    spelling.chars().map(plain).collect::<String>().parse().unwrap_or(f64::NAN)
}

/// The number of derivatives that a `Prime` token stands for.
pub(crate) fn prime_count(spelling: &str) -> usize {
    match spelling {
        "″" | "”" | "“" | "\"" => 2,
        "‴" => 3,
        _ => 1,
    }
}

/// A `Name` token in plain letters and digits, and the number of dots over it.
pub fn plain_name(spelling: &str) -> (String, usize) {
    const DOTTED: [(&str, &str); 2] = [
        ("ȧḃċḋėḟġḣṁṅȯṗṙṡṫẇẋẏżȦḂĊḊĖḞĠḢİṀṄȮṖṘṠṪẆẊẎŻ", "abcdefghmnoprstwxyzABCDEFGHIMNOPRSTWXYZ"),
        ("äëḧïöüẅẍÿẌŸ", "aehiouwxyXY"),
    ];
    let shifted = |c: char, from: char, to: char| char::from_u32(c as u32 - from as u32 + to as u32).unwrap_or(c);
    let (mut name, mut dots) = (String::new(), 0);
    for c in spelling.trim_matches(['[', ']']).trim().chars() {
        match c {
            '\u{307}' => dots += 1,
            '\u{308}' => dots += 2,
            '₀'..='₉' => name.push(shifted(c, '₀', '0')),
            '\u{1D434}'..='\u{1D44D}' => name.push(shifted(c, '\u{1D434}', 'A')),
            '\u{1D44E}'..='\u{1D467}' => name.push(shifted(c, '\u{1D44E}', 'a')),
            '\u{1D6FC}'..='\u{1D714}' => name.push(shifted(c, '\u{1D6FC}', 'α')),
            'ℎ' => name.push('h'),
            'µ' => name.push('μ'),
            _ => name.push(c),
        }
    }
    // Only a lone letter carries a derivative's dots: `größe` is a word.
    let mut rest = name.chars();
    if let Some(first) = rest.next().filter(|_| rest.clone().all(|c| c.is_ascii_digit())) {
        for (count, (dotted, bare)) in DOTTED.iter().enumerate() {
            if let Some((_, letter)) = dotted.chars().zip(bare.chars()).find(|pair| pair.0 == first) {
                return (format!("{letter}{}", rest.as_str()), dots + count + 1);
            }
        }
    }
    (name, dots)
}
