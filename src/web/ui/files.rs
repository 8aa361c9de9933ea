//! Opening, saving and exporting.

use js_sys::{Array, Uint8Array};
use wasm_bindgen::{JsCast, JsValue};
use web_sys::{
    Blob, BlobPropertyBag, ClipboardEvent, DragEvent, File, HtmlCanvasElement, HtmlInputElement, TextDecoder,
    TextDecoderOptions, Url,
};

use super::stage::canvas::Canvas;
use super::{address, notice, sheets, theme};
use crate::inside::import;
use crate::inside::plot::{self, Figure, Point};
use crate::inside::study::imported::Imported;
use crate::inside::study::{Done, Solved, Study, bifurcations, export, file};
use crate::inside::web::browser::wake::Mailbox;
use crate::inside::web::browser::{dom, host};
use crate::inside::web::state::document::Document;
use crate::inside::web::state::opening;
use crate::inside::web::workers::conversions;

/// Bytes. There is room for a saved page, which holds the whole app.
const LARGEST_FILE: f64 = import::LARGEST_FILE as f64;
const PNG_DENSITY: f64 = 3.0;
/// Of the title, in a file's name.
const MOST_WORDS: usize = 6;
/// Milliseconds that the browser has to fetch a download's bytes.
const DOWNLOAD_TIME: f64 = 60_000.0;

/// Reads the files that the user picks or drops.
#[derive(Default)]
pub struct Opener {
    /// Each file's name, and its bytes if they could be read.
    mail: Mailbox<(String, Option<Vec<u8>>)>,
    /// What became of another program's file. Each file has a box of its own, so that a slow one cannot replace a later.
    converted: Mailbox<Result<Study, String>>,
}

impl Opener {
    pub fn read_picked(&self) {
        let input: HtmlInputElement = dom::id("file-input").cast();
        if let Some(file) = input.files().and_then(|files| files.get(0)) {
            self.read(&file);
        }
        input.set_value("");
    }

    pub fn read_dropped(&self, event: &DragEvent) {
        end_drag();
        if let Some(file) = event.data_transfer().and_then(|data| data.files()?.get(0)) {
            event.prevent_default();
            self.read(&file);
        }
    }

    fn read(&self, file: &File) {
        let name = file.name();
        if file.size() > LARGEST_FILE {
            return notice::say(&format!("{name} is too large to be a model; the limit is {} MB.", LARGEST_FILE / 1e6));
        }
        let deliver = self.mail.slot();
        dom::then(&file.array_buffer(), move |buffer| {
            deliver((name, buffer.map(|buffer| Uint8Array::new(&buffer).to_vec())));
        });
    }

    /// Opens a file that has been read or converted.
    pub fn hear(&mut self, document: &mut Document) {
        while let Some((name, bytes)) = self.mail.take() {
            self.converted = Mailbox::default();
            let text = bytes.and_then(|bytes| decode(&bytes)).ok_or_else(|| format!("{name} cannot be read as text."));
            if !text.as_ref().is_ok_and(|text| sheets::add(document, &name, text) || self.convert(&name, text)) {
                open(document, text.and_then(|text| opening::study_in(&name, &text)));
            }
        }
        if let Some(study) = self.converted.take() {
            notice::dismiss();
            open(document, study);
        }
    }

    /// Another program's file opens as it does when dropped. Any other text is pasted, and so is one line of such a file.
    pub fn paste(&mut self, event: &ClipboardEvent) {
        let text = event.clipboard_data().and_then(|data| data.get_data("text/plain").ok()).unwrap_or_default();
        let is_whole = text.trim().contains(['\n', '\r', '<']);
        if is_whole && self.convert("The pasted text", &text) {
            event.prevent_default();
        }
    }

    /// Starts to convert another program's file. Says whether the text is one.
    fn convert(&mut self, name: &str, text: &str) -> bool {
        if Imported::format(name, text).is_none() {
            return false;
        }
        notice::say(&format!("{name} is being converted…"));
        self.converted = Mailbox::default();
        let deliver = self.converted.slot();
        let subject = name.to_owned();
        conversions::convert(name, text, move |text| {
            let study = text.and_then(|text| file::read(&text).map_err(|error| error.to_string()));
            deliver(study.map_err(|refusal| format!("{subject}, {refusal}")));
        });
        true
    }
}

fn open(document: &mut Document, study: Result<Study, String>) {
    match study {
        Ok(study) => document.visit(study),
        Err(refusal) => notice::say(&format!("{refusal} Your model is unchanged.")),
    }
}

pub fn drag_over(event: &DragEvent) {
    if event.data_transfer().is_some_and(|data| data.types().includes(&"Files".into(), 0)) {
        event.prevent_default();
        dom::body().class("dropping", true);
    }
}

pub fn end_drag() {
    dom::body().class("dropping", false);
}

/// The text of a file in UTF-8, UTF-16 or Windows-1252. `None` if it is not text.
fn decode(bytes: &[u8]) -> Option<String> {
    let encodings: &[&str] = match bytes {
        [0xff, 0xfe, ..] | [1..=255, 0, ..] => &["utf-16le"],
        [0xfe, 0xff, ..] | [0, 1..=255, ..] => &["utf-16be"],
        _ => &["utf-8", "windows-1252"],
    };
    let strict = TextDecoderOptions::new();
    strict.set_fatal(true);
    let read =
        |encoding| TextDecoder::new_with_label_and_options(encoding, &strict).ok()?.decode_with_u8_array(bytes).ok();
    encodings.iter().copied().find_map(read).filter(|text| !text.contains('\0'))
}

pub fn save_model(study: &Study) {
    download_text(&file_name(study, "gwrm"), "text/plain", &file::write(study));
}

pub fn save_page(study: &Study, solved: Option<&Solved>) {
    let name = file_name(study, "html");
    let fragment = address::fragment(study, solved);
    dom::then(&host::page(), move |page| {
        match page.and_then(|page| opening::fill_page(&page.as_string()?, &fragment)) {
            Some(page) => download_text(&name, "text/html", &page),
            None => {
                notice::say("The page could not be saved, because gwrm-lab.html could not be fetched from this site.")
            }
        }
    });
}

pub fn export_values(study: &Study, solved: Option<&Solved>, pins: &[&Solved]) {
    export(&file_name(study, "csv"), "text/csv", solved.map(|solved| export::values(solved, pins)));
}

pub fn export_branches(study: &Study, results: &[Option<&Done>]) {
    let text =
        if let [Some(Done::Branches(result))] = results { Some(bifurcations::csv(&result.diagram)) } else { None };
    export(&file_name(study, "csv"), "text/csv", text);
}

pub fn export_series(study: &Study, solved: Option<&Solved>) {
    export(&file_name(study, "json"), "application/json", solved.map(export::series));
}

/// What a view or a fit has found, if it has.
pub fn export_found(study: &Study, ending: &str, csv: Option<String>) {
    export(&file_name(study, ending), "text/csv", csv);
}

fn export(name: &str, media_type: &str, text: Option<String>) {
    match text {
        Some(text) => download_text(name, media_type, &text),
        None => notice::say("There is nothing to export until the model has been solved."),
    }
}

pub fn export_svg(study: &Study, figure: &Figure) {
    download_text(&file_name(study, "svg"), "image/svg+xml", &plot::svg(figure, &study.title, theme::current()));
}

/// With the strip for its title.
pub fn picture_size(figure: &Figure) -> Point {
    [figure.size[0], figure.size[1] + figure.captions("").size[1]]
}

pub fn export_png(study: &Study, figure: &Figure) {
    let element = dom::create("canvas");
    let size = picture_size(figure);
    let Some(canvas) = Canvas::blank(&element, size, PNG_DENSITY, theme::current()) else { return };
    canvas.titled_figure(figure, &study.title, size);
    let name = file_name(study, "png");
    let save = dom::once(move |blob| download(&name, blob.unchecked_ref()));
    let _ = element.cast::<HtmlCanvasElement>().to_blob(&save);
}

pub fn file_name(study: &Study, extension: &str) -> String {
    let title = study.title.to_lowercase();
    let words = title.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    let stem = words.take(MOST_WORDS).collect::<Vec<_>>().join("-");
    format!("{}.{extension}", if stem.is_empty() { "model" } else { &stem })
}

fn download_text(name: &str, media_type: &str, text: &str) {
    let options = BlobPropertyBag::new();
    options.set_type(media_type);
    if let Ok(blob) = Blob::new_with_str_sequence_and_options(&Array::of1(&JsValue::from(text)), &options) {
        download(name, &blob);
    }
}

pub fn download_bytes(name: &str, bytes: &[u8]) {
    if let Ok(blob) = Blob::new_with_u8_array_sequence(&Array::of1(&Uint8Array::from(bytes))) {
        download(name, &blob);
    }
}

pub fn download(name: &str, blob: &Blob) {
    let Ok(url) = Url::create_object_url_with_blob(blob) else { return };
    dom::create("a").set("href", &url).set("download", name).click();
    dom::after(DOWNLOAD_TIME, move || _ = Url::revoke_object_url(&url));
}
