//! An animated PNG file, written a frame at a time.

use std::cell::RefCell;
use std::io::{self, Write};
use std::ops::Range;
use std::rc::Rc;

use png::EncodingError;

/// Red, green, blue and opacity.
const CHANNELS: usize = 4;

pub struct AnimatedPng {
    writer: png::Writer<SharedBytes>,
    file: SharedBytes,
    width: usize,
    /// The frame before.
    shown: Vec<u8>,
}

/// The encoder keeps what it writes to.
#[derive(Clone, Default)]
struct SharedBytes(Rc<RefCell<Vec<u8>>>);

impl Write for SharedBytes {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.borrow_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl AnimatedPng {
    /// It loops for ever.
    pub fn new([width, height]: [u32; 2], frames: u32, frames_a_second: u16) -> Result<Self, EncodingError> {
        let file = SharedBytes::default();
        let mut encoder = png::Encoder::new(file.clone(), width, height);
        encoder.set_color(png::ColorType::Rgba);
        encoder.set_animated(frames, 0)?;
        encoder.set_frame_delay(1, frames_a_second)?;
        Ok(Self { writer: encoder.write_header()?, file, width: width as usize, shown: Vec::new() })
    }

    /// Stores only the rectangle in which `pixels` differ from the frame before.
    pub fn add(&mut self, pixels: Vec<u8>) -> Result<(), EncodingError> {
        let [columns, rows] = self.changed(&pixels);
        self.writer.reset_frame_position()?;
        self.writer.set_frame_dimension(columns.len() as u32, rows.len() as u32)?;
        self.writer.set_frame_position(columns.start as u32, rows.start as u32)?;
        let part = |row: usize| &pixels[CHANNELS * (row * self.width + columns.start)..][..CHANNELS * columns.len()];
        self.writer.write_image_data(&rows.map(part).collect::<Vec<_>>().concat())?;
        self.shown = pixels;
        Ok(())
    }

    /// The columns and the rows. A frame may not be empty.
    fn changed(&self, pixels: &[u8]) -> [Range<usize>; 2] {
        let stride = CHANNELS * self.width;
        if self.shown.is_empty() {
            return [0..self.width, 0..pixels.len() / stride];
        }
        let mut bounds: Option<[Range<usize>; 2]> = None;
        for (row, (old, new)) in self.shown.chunks(stride).zip(pixels.chunks(stride)).enumerate() {
            let differs = |byte: &usize| old[*byte] != new[*byte];
            if let Some((first, last)) =
                (0..stride).find(differs).and_then(|first| Some((first, (0..stride).rfind(differs)?)))
            {
                let here = first / CHANNELS..last / CHANNELS + 1;
                let [columns, rows] = bounds.get_or_insert([here.clone(), row..row]);
                *columns = columns.start.min(here.start)..columns.end.max(here.end);
                rows.end = row + 1;
            }
        }
        bounds.unwrap_or([0..1, 0..1])
    }

    pub fn finish(self) -> Result<Vec<u8>, EncodingError> {
        self.writer.finish()?;
        Ok(self.file.0.take())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_frames_are_read_back_and_only_changes_are_stored() {
        const SIDE: usize = 8;
        let frame = |dot: usize| (0..SIDE * SIDE).flat_map(|k| [if k == dot { 200 } else { 9 }, 0, 0, 255]).collect();
        let frames: [Vec<u8>; 4] = [0, 10, 10, 63].map(frame);
        let mut animation = AnimatedPng::new([SIDE as u32; 2], 4, 15).unwrap();
        frames.iter().for_each(|pixels| animation.add(pixels.clone()).unwrap());

        let mut reader = png::Decoder::new(io::Cursor::new(animation.finish().unwrap())).read_info().unwrap();
        let (mut shown, mut part) = (vec![0; frames[0].len()], vec![0; frames[0].len()]);
        for (expected, size) in frames.iter().zip([[8, 8], [3, 2], [1, 1], [6, 7]]) {
            let read = reader.next_frame(&mut part).unwrap();
            let control = reader.info().frame_control.unwrap();
            assert_eq!([read.width, read.height], size);
            for (row, line) in part[..read.buffer_size()].chunks(read.line_size).enumerate() {
                let start = CHANNELS * ((control.y_offset as usize + row) * SIDE + control.x_offset as usize);
                shown[start..][..line.len()].copy_from_slice(line);
            }
            assert_eq!(&shown, expected);
        }
    }
}
