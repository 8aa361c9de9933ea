//! A model with the choices about it.

use super::{Answer, Error};
use crate::inside::study::{self as inside, Options, Solved, file, link};

/// A model's text, and the choices that affect its numbers.
#[derive(Clone, Debug, PartialEq)]
pub struct Study(inside::Study);

impl Study {
    /// A study of a model in the language of `docs/language.md`. The text is read when it is solved.
    pub fn new(model: impl Into<String>) -> Self {
        Self(inside::Study::of_model(model))
    }

    /// Reads the contents of a file that the page saved, with its options, or of an XPPAUT or SBML file.
    pub fn open(contents: &str) -> Result<Self, Error> {
        file::open("", contents).map(Self).map_err(Error::because)
    }

    /// Reads a link that the page or [`Study::link`] made.
    pub fn from_link(link: &str) -> Result<Self, Error> {
        link::decode(link).map(|link| Self(link.study)).map_err(Error::because)
    }

    /// Sets the global error that is wanted, relative to each unknown's largest size. It is 1e-6 at first.
    #[must_use]
    pub fn tolerance(mut self, tolerance: f64) -> Self {
        self.0.options.tol = tolerance;
        self
    }

    /// Gives a parameter another value than the text does.
    #[must_use]
    pub fn parameter(mut self, name: &str, value: f64) -> Self {
        self.0.options.set.insert(name.into(), value);
        self
    }

    /// Sets any option of `docs/command-line.md` by its name.
    ///
    /// ```
    /// let study = gwrm::Study::new("y' = y; y(0) = 1; t = 0..1");
    /// let euler = study.option("method", "euler")?.option("steps", 2)?.solve()?;
    /// assert!((euler.value("y", 1.0).unwrap() - 1.5 * 1.5).abs() < 1e-12);
    /// # Ok::<(), gwrm::Error>(())
    /// ```
    pub fn option(mut self, name: &str, value: impl Into<serde_json::Value>) -> Result<Self, Error> {
        let mut options = serde_json::to_value(&self.0.options).map_err(Error::because)?;
        options[name] = value.into();
        let refusal = |error| Error::because(format!("The option `{name}` cannot be set: {error}."));
        self.0.options = serde_json::from_value::<Options>(options).map_err(refusal)?;
        Ok(self)
    }

    /// The model's text, followed by what the page assumed for it.
    pub fn text(&self) -> String {
        self.0.text()
    }

    /// Solves the model. A solve that stops early or misses the tolerance is an answer too: see [`Answer::status`].
    pub fn solve(&self) -> Result<Answer, Error> {
        let solved = Solved::run(&self.text(), &self.0.options).map_err(|refusal| Error::of(&refusal))?;
        Ok(Answer::new(solved, &self.0.title))
    }

    /// A link that opens the study in the page that is served at `base`.
    pub fn link(&self, base: &str) -> String {
        link::url(base, &link::encode(&self.0, None))
    }
}
