//! Opening, saving and exporting.

use wasm_bindgen::{JsCast, JsValue};
use web_sys::{
    Blob, BlobPropertyBag, DragEvent, Event, File, HtmlCanvasElement, HtmlInputElement, TextDecoder,
    TextDecoderOptions, Url,
};

use super::actions::theme;
use super::app::App;
use super::canvas::Canvas;
use super::{dom, host};
use crate::inside::plot::{self, Ink, Mark, Rect};
use crate::inside::study::{Solved, export, file};

/// Room for the longest model in UTF-16, with its ghosts.
const LARGEST_FILE: f64 = 4e6;
const PNG_DENSITY: f64 = 3.0;
const EMPTY_SLOT: &str = r#"<meta name="gwrm-study" content="">"#;

pub fn bind() {
    dom::on(&dom::id("file-input"), "change", |app, _: Event| {
        let input: HtmlInputElement = dom::id("file-input").cast();
        app.open_file(input.files().and_then(|files| files.get(0)));
        input.set_value("");
    });
    let window = dom::window();
    dom::on(&window, "dragover", |_, event: DragEvent| {
        if event.data_transfer().is_some_and(|data| data.types().includes(&"Files".into(), 0)) {
            event.prevent_default();
            dom::root().find("body").class("dropping", true);
        }
    });
    dom::on(&window, "dragleave", |_, _: Event| _ = dom::root().find("body").class("dropping", false));
    dom::on(&window, "drop", |app, event: DragEvent| {
        dom::root().find("body").class("dropping", false);
        let file = event.data_transfer().and_then(|data| data.files()?.get(0));
        if file.is_some() {
            event.prevent_default();
            app.open_file(file);
        }
    });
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

impl App {
    fn open_file(&mut self, file: Option<File>) {
        let Some(file) = file else { return };
        let name = file.name();
        if file.size() > LARGEST_FILE {
            return self.notify(&format!("{name} is too large to be a model."));
        }
        dom::then(&file.array_buffer(), move |app, buffer| {
            match buffer
                .and_then(|buffer| decode(&js_sys::Uint8Array::new(&buffer).to_vec()))
                .map(|text| file::read(&text))
            {
                Some(Ok(study)) => app.visit(study),
                Some(Err(error)) => app.notify(&format!("{name}: {error}")),
                None => app.notify(&format!("{name} cannot be read as text.")),
            }
        });
    }

    pub fn save_model(&self) {
        self.download_text("gwrm", "text/plain", &file::write(&self.study));
    }

    /// The study goes in as a link's fragment, in which no character means anything to HTML.
    pub fn save_page(&self) {
        let slot = EMPTY_SLOT.replace(r#""""#, &format!(r#""{}""#, self.fragment()));
        let old =
            EMPTY_SLOT.replace(r#""""#, &format!(r#""{}""#, dom::root().find("meta[name=gwrm-study]").get("content")));
        dom::then(&host::page(), move |app, page| {
            match page.and_then(|page| page.as_string()).filter(|page| page.contains(&old)) {
                Some(page) => app.download_text("html", "text/html", &page.replacen(&old, &slot, 1)),
                None => app
                    .notify("The page could not be saved, because gwrm-lab.html could not be fetched from this site."),
            }
        });
    }

    pub fn export_values(&self) {
        self.export("csv", "text/csv", export::values);
    }

    pub fn export_series(&self) {
        self.export("json", "application/json", export::series);
    }

    fn export(&self, extension: &str, media_type: &str, write: fn(&Solved) -> String) {
        match self.current() {
            Some(solved) => self.download_text(extension, media_type, &write(solved)),
            None => self.notify("There is nothing to export until the model has been solved."),
        }
    }

    pub fn export_svg(&self, view: usize) {
        if let Some(panel) = self.panels.list.get(view) {
            self.download_text("svg", "image/svg+xml", &plot::svg(&panel.figure, &self.study.title, theme()));
        }
    }

    pub fn export_png(&self, view: usize) {
        let Some(figure) = self.panels.list.get(view).map(|panel| &panel.figure) else { return };
        let (element, captions) = (dom::create("canvas"), figure.captions(&self.study.title));
        let size = [figure.size[0], figure.size[1] + captions.size[1]];
        let Some(canvas) = Canvas::blank(&element, size, PNG_DENSITY, theme()) else { return };
        canvas.marks(&[Mark::Area { rect: Rect::of_size(size), ink: Ink::Paper, opacity: 1.0 }]);
        canvas.marks(&captions.marks);
        canvas.shift_down(captions.size[1]);
        canvas.figure(figure);
        let _ = element
            .cast::<HtmlCanvasElement>()
            .to_blob(&dom::once(|app, blob| app.download("png", blob.unchecked_ref())));
    }

    fn download_text(&self, extension: &str, media_type: &str, text: &str) {
        let options = BlobPropertyBag::new();
        options.set_type(media_type);
        if let Ok(blob) = Blob::new_with_str_sequence_and_options(&js_sys::Array::of1(&JsValue::from(text)), &options) {
            self.download(extension, &blob);
        }
    }

    fn download(&self, extension: &str, blob: &Blob) {
        let Ok(url) = Url::create_object_url_with_blob(blob) else { return };
        let title = self.study.title.to_lowercase();
        let words: Vec<&str> =
            title.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).take(6).collect();
        let name = if words.is_empty() { "model".into() } else { words.join("-") };
        dom::create("a").set("href", &url).set("download", &format!("{name}.{extension}")).click();
        dom::after(60_000, move |_| _ = Url::revoke_object_url(&url));
    }
}
