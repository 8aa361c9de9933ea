//! The names of `gwrm::plot`.

pub use crate::inside::plot::{
    Align, Axis, Colours, Control, Entry, FONT, FONT_SIZE, Figure, Frame, Gesture, Image, Ink, Input, Kind, Mark, Pen,
    Point, Rect, Scene, Theme, ZOOM_KEYS, distance, paint_frames, simplified, svg, time_axis,
};

pub mod views {
    pub use crate::inside::plot::views::{KINDS, defaults, kind_of, kinds};
}
