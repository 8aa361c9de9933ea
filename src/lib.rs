//! Differential equations, typed as a textbook prints them, solved by the time-spectral method GWRM with an estimate
//! of the global error.
//!
//! # Solving
//!
//! A [`Study`] is a model's text and the choices about it. Solving one gives an [`Answer`]. That is a Chebyshev series,
//! so it has a value at any time, and not only at the solver's steps.
//!
//! ```
//! use gwrm::{Status, Study};
//!
//! let answer = Study::new("y'' = -y; y(0) = 0; y'(0) = 1; t = 0..10").tolerance(1e-9).solve()?;
//! assert_eq!(answer.status(), Status::Ok);
//! assert!((answer.value("y", 2.5).unwrap() - 2.5_f64.sin()).abs() < 1e-9);
//! # Ok::<(), gwrm::Error>(())
//! ```
//!
//! # How far to trust it
//!
//! [`Status::Ok`] promises that each unknown is within the tolerance, relative to its largest size, over the whole
//! span. Where the solver cannot promise that, it says so, and keeps what it has.
//!
//! ```
//! use gwrm::{Status, Study};
//!
//! let answer = Study::new("y' = y^2; y(0) = 1; t = 0..3").solve()?;
//! assert_eq!(answer.status(), Status::Stopped);
//! assert!(answer.message().contains("blows up"));
//! assert!((answer.value("y", 0.5).unwrap() - 2.0).abs() < 1e-5);
//! assert_eq!(answer.value("y", 2.0), None);
//! # Ok::<(), gwrm::Error>(())
//! ```
//!
//! # Mistakes
//!
//! A text that is no model gives an [`Error`], with a [`Remark`] for each of its mistakes.
//!
//! ```
//! let error = gwrm::Study::new("y(0) = 1; t = 0..1\ny' = -k y").solve().unwrap_err();
//! let mistake = &error.mistakes()[0];
//! assert_eq!((mistake.line, mistake.column), (2, 7));
//! ```
//!
//! # Parameters, and questions to the solution
//!
//! [`Answer::find`] reads maxima, crossings and integrals from the series.
//!
//! ```
//! let decay = gwrm::Study::new("N' = -k N; k = 1; N(0) = 100; t = 0..10");
//! let half_life = decay.parameter("k", 0.25).solve()?.find("when N = 50")?;
//! assert!((half_life - 2_f64.ln() / 0.25).abs() < 1e-5);
//! # Ok::<(), gwrm::Error>(())
//! ```
//!
//! # Fields
//!
//! A partial differential equation is typed and solved in the same way.
//!
//! ```
//! let heat = "u_t = u_xx; u(0, x) = sin(x); u(t, 0) = 0; u(t, pi) = 0; x = 0..pi; t = 0..1";
//! let u = gwrm::Study::new(heat).solve()?.field("u", 1.0, &[0.5]).unwrap();
//! assert!((u - (-1_f64).exp() * 0.5_f64.sin()).abs() < 1e-6);
//! # Ok::<(), gwrm::Error>(())
//! ```
//!
//! # Pictures and links
//!
//! Every view of the page can be drawn as SVG, and a study travels to the page and back as a link.
//!
//! ```
//! use gwrm::Study;
//!
//! let study = Study::new("x' = y; y' = (1 - x^2) y - x; x(0) = 1; y(0) = 0; t = 0..20");
//! assert!(study.solve()?.svg("phase", [640, 480])?.contains("Stable limit cycle, of period 6.66329"));
//!
//! let link = study.link("https://example.org/lab/");
//! assert_eq!(Study::from_link(&link)?, study);
//! # Ok::<(), gwrm::Error>(())
//! ```
//!
//! The modules of release 0.1, such as `gwrm::study` and `gwrm::model`, still work and are left out of these pages.

#![warn(missing_docs)]

mod front;
// With a path, the module's children stand beside it in `src/`.
#[allow(missing_docs)]
#[path = "inside.rs"]
mod inside;
#[allow(missing_docs)]
mod released;

pub use front::{Answer, Error, Fix, Remark, Study};
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use inside::command::main as command;
pub use inside::result::{Grid, Piece, Solution};
pub use inside::study::Status;
#[cfg_attr(not(compat), doc(hidden))]
pub use released::*;
