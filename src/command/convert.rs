//! `gwrm convert`: another program's file, in our language.

use clap::Args;

use super::output::tell;
use super::source::{self, load};
use crate::inside::model::readable;
use crate::inside::study::sheet::{self, Sheet};
use crate::inside::study::{Outcome, file};

#[derive(Args)]
pub struct Convert {
    /// An XPPAUT, SBML or CSV file, or - for standard input
    source: String,
    /// Write this span in place of the file's own, or of a chosen one
    #[arg(long, value_name = "A..B", allow_hyphen_values = true)]
    span: Option<String>,
}

impl Convert {
    pub fn run(&self) -> Result<String, Box<Outcome>> {
        let span = self.span.as_deref().map(source::span).transpose().map_err(Outcome::invalid)?;
        let text = (!source::is_link(&self.source)).then(|| source::text_of(&self.source));
        let loaded = match text.transpose().map_err(Outcome::invalid)? {
            Some(text) if sheet::is_meant(&self.source, &text) => {
                return Ok(self.table(&text).map_err(Outcome::invalid)?);
            }
            Some(text) => source::from_text(&self.source, &text, span)?,
            None => load(&self.source, span)?,
        };
        if let Some([from, _]) = span {
            match loaded.converted.as_ref().map(|converted| converted.start) {
                Some(start) if start == from => {}
                Some(start) => {
                    Err(Outcome::invalid(format!("`--span` must begin at the start, {}.", readable(start))))?
                }
                None => Err(Outcome::invalid("This model is in our language already. Change its span in the text."))?,
            }
        }
        let mut outcome = Outcome::default();
        loaded.place_notes(&mut outcome);
        tell(&outcome);
        Ok(file::write(&loaded.link.study))
    }

    fn table(&self, text: &str) -> Result<String, String> {
        let sheet = Sheet::read(text)?;
        sheet.notes.iter().for_each(|note| eprintln!("Note: {note}"));
        Ok(sheet.added_to("", &self.source)?.0 + "\n")
    }
}
