//! From a solution to a picture.
//!
//! ```text
//! View + Scene --(a Kind in views/)--> Figure --(svg, or the page's canvas)--> pixels
//! ```
//!
//! Nothing here touches the browser, so all of it is tested natively.

mod axis;
mod chart;
mod figure;
mod geometry;
mod image;
mod kind;
mod paint;
mod svg;
mod theme;
mod trace;
pub mod views;

pub use axis::Axis;
pub use figure::{Align, Entry, Figure, Frame, Mark, Pen};
pub use geometry::{Point, Rect, distance, simplified};
pub use image::{Colours, Image};
pub use kind::{Control, Gesture, Input, Kind, Scene, ZOOM_KEYS};
pub use paint::{FONT, FONT_SIZE, paint_frames};
pub use svg::svg;
pub use theme::{Ink, Theme};
pub use trace::time_axis;
