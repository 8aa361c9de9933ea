//! The names of `gwrm::plot`.

mod kind;
pub mod views;

pub use crate::inside::plot::{
    Align, Axis, Colours, Entry, FONT, FONT_SIZE, Figure, Frame, Gesture, Image, Ink, Mark, Pen, Point, Rect, Theme,
    ZOOM_KEYS, distance, paint_frames, simplified, svg,
};
pub use kind::{Control, Input, Kind, Scene};

pub fn time_axis(solved: &super::study::Solved, log: bool) -> Axis {
    crate::inside::plot::time_axis(&solved.inside, log)
}
