//! A note in Markdown, with LaTeX mathematics between dollars. It can bring in no script, no HTML and no file.

use math_core::{LatexToMathML, MathDisplay};
use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd, html};

/// In bytes. A longer formula is shown as it is written, since its nesting could fill the stack.
const LONGEST_FORMULA: usize = 2000;
const DEEPEST_FORMULA: usize = 20;
const LINK_STARTS: [&str; 4] = ["https://", "http://", "mailto:", "#"];

pub fn to_html(markdown: &str) -> String {
    // What each open tag is to end with.
    let mut ends = Vec::new();
    let parser = Parser::new_ext(markdown, Options::ENABLE_MATH | Options::ENABLE_TABLES);
    let events = parser.into_offset_iter().map(|(event, range)| match event {
        Event::Start(tag) => {
            let [start, end] = safe_pair(tag, &markdown[..range.start]);
            ends.push(end);
            start
        }
        Event::End(_) => ends.pop().unwrap_or(NOTHING),
        Event::Html(text) | Event::InlineHtml(text) => Event::Text(text),
        Event::InlineMath(latex) => formula(&latex, MathDisplay::Inline),
        Event::DisplayMath(latex) => formula(&latex, MathDisplay::Block),
        other => other,
    });
    let mut text = String::new();
    html::push_html(&mut text, events);
    text.trim_end().into()
}

const NOTHING: Event = Event::Text(pulldown_cmark::CowStr::Borrowed(""));

/// What stands for the start and the end of `tag`, which follows the text `before`.
fn safe_pair<'a>(tag: Tag<'a>, before: &str) -> [Event<'a>; 2] {
    let is_in_word = before.ends_with(|letter: char| letter.is_alphanumeric() || letter == ')');
    let text = |text: &'static str| [Event::Text(text.into()), Event::Text(text.into())];
    match tag {
        // As in `2*k*x` and `x**2 + y**2`.
        Tag::Emphasis if is_in_word => text("*"),
        Tag::Strong if is_in_word => text("**"),
        // A picture is left as its description.
        Tag::Image { .. } => [NOTHING, NOTHING],
        Tag::Link { ref dest_url, .. } if !LINK_STARTS.iter().any(|start| dest_url.starts_with(start)) => {
            [NOTHING, NOTHING]
        }
        // The page has its own headings.
        Tag::Heading { .. } => [Event::Html("<p><b>".into()), Event::Html("</b></p>".into())],
        Tag::HtmlBlock => [Event::Start(Tag::Paragraph), Event::End(TagEnd::Paragraph)],
        // Without alignments, which would be inline styles that a security policy refuses.
        Tag::Table(_) => [Event::Start(Tag::Table(Vec::new())), Event::End(TagEnd::Table)],
        other => {
            let end = Event::End(other.to_end());
            [Event::Start(other), end]
        }
    }
}

/// What cannot be typeset is shown as code.
fn formula(latex: &str, display: MathDisplay) -> Event<'static> {
    let depths = latex.bytes().scan(0_usize, |depth, byte| {
        *depth = (*depth + usize::from(byte == b'{')).saturating_sub(usize::from(byte == b'}'));
        Some(*depth)
    });
    let is_modest = latex.len() <= LONGEST_FORMULA && depths.max() <= Some(DEEPEST_FORMULA);
    match is_modest.then(|| LatexToMathML::default().convert_with_local_state(latex, display)) {
        Some(Ok(typeset)) => Event::InlineHtml(with_primes_marked(typeset.mathml).into()),
        _ => Event::Code(latex.to_owned().into()),
    }
}

/// The font's primes are raised and small already, so the style sheet must undo what a superscript adds.
fn with_primes_marked(mathml: String) -> String {
    let mark = |text: String, prime: char| text.replace(&format!("<mo>{prime}"), &format!("<mo class='prime'>{prime}"));
    ['′', '″', '‴'].into_iter().fold(mathml, mark)
}
