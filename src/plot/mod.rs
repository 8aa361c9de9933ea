//! From a solution to a picture.
//!
//! ```text
//! View + Scene --(a Kind in views/)--> Figure --(svg, or the page's canvas)--> pixels
//! ```
//!
//! Nothing here touches the browser, so all of it is tested natively.

#![allow(dead_code, unused_imports, reason = "some of this is for the page alone")]

mod animation;
mod axis;
mod chart;
mod control;
mod figure;
mod geometry;
mod image;
mod kind;
mod paint;
mod relief;
mod streamlines;
mod strokes;
mod svg;
mod theme;
mod trace;
pub mod views;
mod window;

pub use animation::AnimatedPng;
pub use axis::Axis;
pub use control::{Control, Form, Input, ZOOM_KEYS};
pub use figure::{Align, Entry, Figure, Frame, Mark, Pen};
pub use geometry::{Point, Rect, distance, simplified};
pub use image::{Colours, Image};
pub use kind::{Gesture, Kind, Scene};
pub use paint::{FONT, FONT_SIZE, paint_frames};
pub use svg::svg;
pub use theme::{Ink, Theme};
pub use trace::time_axis;
