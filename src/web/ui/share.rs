//! The Share dialog: the link, its QR code, and the snippet for a course page with a preview.

use qrcodegen::{QrCode, QrCodeEcc};
use wasm_bindgen::JsCast;
use web_sys::{HtmlDocument, HtmlInputElement};

use super::address;
use crate::inside::model::mathml::escape;
use crate::inside::study::sliders::Slider;
use crate::inside::study::{Solved, Study};
use crate::inside::web::browser::dom::{self, El};

/// Some chat tools cut longer links.
const LONGEST_SAFE_LINK: usize = 4000;
/// The blank border that a scanner needs, in modules.
const QUIET_ZONE: i32 = 4;
const MOST_SLIDERS: usize = 24;

/// About what the parts of an embed take, in pixels, as `www/compact.css` lays them out.
mod height {
    pub const BARS: usize = 70;
    pub const HEADING: usize = 70;
    pub const PLOT: usize = 340;
    pub const MARGIN: usize = 8;
    pub const SLIDER: usize = 38;
    pub const QUESTION: usize = 84;
    pub const EQUATION: usize = 36;
    pub const LINE: usize = 25;
    pub const EDITOR_FRAME: usize = 22;
    /// Longer equations and models scroll.
    pub const TALLEST_TEXT: usize = 320;
}

pub fn open(sliders: &[Slider]) {
    let labels = dom::id("embed-sliders").repeat("toggle", sliders.len().min(MOST_SLIDERS));
    for (label, slider) in labels.iter().zip(sliders) {
        label.find("input").set_value(&slider.label).set_checked(slider.is_parameter);
        label.find("span").text(&slider.label);
    }
    dom::id("copied").clear();
    dom::id("share").open_dialog();
}

pub fn closed() {
    dom::id("preview").clear();
    dom::id("qr").state("aria-pressed", false);
}

pub fn show(study: &Study, solved: Option<&Solved>) {
    if dom::id("share").has_attribute("open") {
        let link = address::link(study, solved);
        show_link(&link);
        show_snippet(study, &link);
    }
}

fn show_link(link: &str) {
    dom::id("link").set_value(link);
    let code = QrCode::encode_text(link, QrCodeEcc::Low).ok();
    dom::id("qr").show(code.is_some());
    code.iter().for_each(draw);
    dom::id("link-hint").text(match code {
        _ if !link.starts_with("http") => "This link works on this computer only. To share, use File, Save as page.",
        _ if link.len() > LONGEST_SAFE_LINK => "Some chat tools cut a link this long. A saved file is safer.",
        None => "This link is too long for a QR code.",
        Some(_) => "The link holds the whole study. Click the code to fill the screen with it.",
    });
}

fn show_snippet(study: &Study, link: &str) {
    let ticked = |list| dom::id(list).all("input:checked").iter().map(El::value).collect::<Vec<_>>();
    let parts = ticked("parts");
    let sliders = ticked("embed-sliders");
    let labels: Vec<String> = sliders.iter().map(|label| js_sys::encode_uri_component(label).into()).collect();
    let query = format!("?embed&show={}&sliders={}#", parts.join(","), labels.join(","));
    let source = link.replacen("?study#", &query, 1);

    let quoted = |text: &str| escape(text).replace('"', "&quot;");
    let title = if study.title.is_empty() { "Interactive differential equation" } else { &study.title };
    dom::id("snippet").set_value(&format!(
        r#"<iframe src="{}" title="{}" width="100%" height="{}" style="border: 0" loading="lazy"></iframe>"#,
        quoted(&source),
        quoted(title),
        embed_height(study, &parts, sliders.len()),
    ));
    let preview = dom::id("preview");
    if preview.all("iframe").first().is_none_or(|frame| frame.get("src") != source) {
        preview.clear().add(dom::create("iframe").set("title", "Preview of the embed").set("src", &source));
    }
}

/// For hosts that do not resize frames.
fn embed_height(study: &Study, parts: &[String], sliders: usize) -> usize {
    use height::*;
    let equations = dom::id("equations").all(":scope > *").len();
    let part = |part: &String| match part.as_str() {
        "plot" => PLOT,
        "boxes" => 0,
        "sliders" => MARGIN + SLIDER * sliders,
        "equations" => MARGIN + (MARGIN + EQUATION * equations).min(TALLEST_TEXT),
        _ => MARGIN + (EDITOR_FRAME + LINE * study.model.lines().count()).min(TALLEST_TEXT),
    };
    let heading = if study.title.is_empty() && study.note.is_empty() { 0 } else { HEADING };
    BARS + heading + QUESTION * study.questions.len() + parts.iter().map(part).sum::<usize>()
}

/// The older command is the one that also works in frames that are denied the clipboard.
pub fn copy(field: &str) {
    let input: HtmlInputElement = dom::id(field).cast();
    let _ = input.focus();
    input.select();
    let is_copied = dom::document().unchecked_into::<HtmlDocument>().exec_command("copy").unwrap_or(false);
    dom::id("copied").text(if is_copied {
        "Copied."
    } else {
        "The clipboard is blocked here. The text is selected: press Ctrl+C or ⌘C."
    });
}

fn draw(code: &QrCode) {
    let size = code.size();
    let dark = (0..size * size).map(|index| (index % size, index / size)).filter(|&(x, y)| code.get_module(x, y));
    dom::id("qr-path").set("d", &dark.map(|(x, y)| format!("M{x} {y}h1v1h-1z")).collect::<String>());
    dom::id("qr-code").set("viewBox", &format!("-{QUIET_ZONE} -{QUIET_ZONE} {0} {0}", size + 2 * QUIET_ZONE));
}
