//! The Share dialog: the link, its QR code, and the snippet for a course page with a preview.

use qrcodegen::{QrCode, QrCodeEcc};
use wasm_bindgen::JsCast;
use web_sys::{Event, HtmlDocument, HtmlInputElement};

use super::app::App;
use super::dom::{self, El};
use crate::inside::model::mathml::escape;

/// Some chat tools cut longer links.
const LONGEST_SAFE_LINK: usize = 4000;
/// The blank border that a scanner needs, in modules.
const QUIET_ZONE: i32 = 4;
const MOST_SLIDERS: usize = 24;

pub fn bind() {
    dom::on(&dom::id("embedding"), "change", |app, _: Event| app.show_share());
    dom::on(&dom::id("share"), "close", |_, _: Event| {
        dom::id("preview").clear();
        dom::id("qr").state("aria-pressed", false);
    });
}

impl App {
    pub fn open_share(&self) {
        let sliders = &self.sliders.sliders.list;
        for (label, slider) in
            dom::id("embed-sliders").repeat("toggle", sliders.len().min(MOST_SLIDERS)).iter().zip(sliders)
        {
            label.find("input").set_value(&slider.label).set_checked(slider.is_parameter);
            label.find("span").text(&slider.label);
        }
        dom::id("copied").clear();
        dom::id("share").open_dialog();
        self.show_share();
    }

    pub fn show_share(&self) {
        if dom::id("share").has_attribute("open") {
            self.fill_share();
        }
    }

    /// Not inlined, so that a first visit need not download it.
    #[inline(never)]
    fn fill_share(&self) {
        let link = self.link();
        dom::id("link").set_value(&link);
        let code = QrCode::encode_text(&link, QrCodeEcc::Low).ok();
        dom::id("qr").show(code.is_some());
        code.iter().for_each(draw);
        dom::id("link-hint").text(match code {
            _ if !link.starts_with("http") => {
                "This link works on this computer only. To share, use File, Save as page."
            }
            _ if link.len() > LONGEST_SAFE_LINK => "Some chat tools cut a link this long. A saved file is safer.",
            None => "This link is too long for a QR code.",
            Some(_) => "The link holds the whole study. Click the code to fill the screen with it.",
        });

        let ticked = |list| dom::id(list).all("input:checked").iter().map(El::value).collect::<Vec<_>>();
        let (parts, sliders) = (ticked("parts"), ticked("embed-sliders"));
        let labels: Vec<String> = sliders.iter().map(|label| js_sys::encode_uri_component(label).into()).collect();
        let source =
            link.replacen("?study#", &format!("?embed&show={}&sliders={}#", parts.join(","), labels.join(",")), 1);
        let title = if self.study.title.is_empty() { "Interactive differential equation" } else { &self.study.title };
        let [quoted_source, quoted_title] = [&source, title].map(|text| escape(text).replace('"', "&quot;"));
        let height = self.embed_height(&parts, sliders.len());
        dom::id("snippet").set_value(&format!(
            r#"<iframe src="{quoted_source}" title="{quoted_title}" width="100%" height="{height}" style="border: 0" loading="lazy"></iframe>"#
        ));
        if dom::id("preview").all("iframe").first().is_none_or(|frame| frame.get("src") != source) {
            dom::id("preview")
                .clear()
                .add(dom::create("iframe").set("title", "Preview of the embed").set("src", &source));
        }
    }

    /// About what the embed needs, in pixels, for hosts that do not resize frames.
    fn embed_height(&self, parts: &[String], sliders: usize) -> usize {
        let lines = self.study.model.lines().count();
        let part = |part: &String| match part.as_str() {
            "plot" => 340,
            "sliders" => 8 + 38 * sliders,
            "equations" => (16 + 36 * dom::id("equations").all("math").len()).min(328),
            _ => (30 + 25 * lines).min(328),
        };
        70 + if self.study.title.is_empty() && self.study.note.is_empty() { 0 } else { 70 }
            + parts.iter().map(part).sum::<usize>()
    }

    /// The older command is the one that also works in frames that are denied the clipboard.
    pub fn copy(&self, field: &str) {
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
}

fn draw(code: &QrCode) {
    let size = code.size();
    let dark = (0..size * size).map(|index| (index % size, index / size)).filter(|&(x, y)| code.get_module(x, y));
    dom::id("qr-path").set("d", &dark.map(|(x, y)| format!("M{x} {y}h1v1h-1z")).collect::<String>());
    dom::id("qr-code").set("viewBox", &format!("-{QUIET_ZONE} -{QUIET_ZONE} {0} {0}", size + 2 * QUIET_ZONE));
}
