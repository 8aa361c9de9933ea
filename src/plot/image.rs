//! Values as colours: colour maps, and images made of them.

use super::axis::Axis;
use super::geometry::Rect;
use super::theme::Theme;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Colours {
    Viridis,
    Magma,
    /// Blue below the middle and red above it. The middle is close to the paper.
    Diverging,
}

/// Cells that fill a rectangle.
pub struct Image {
    pub rect: Rect,
    pub columns: usize,
    /// Row by row from the top: a place on the colour map from 1 to 255, or 0 for no value.
    pub shades: Vec<u8>,
    pub colours: Colours,
}

/// The published diverging maps are light in the middle, which glares on dark paper.
const DIVERGING_ON_DARK: [[f64; 3]; 5] =
    [[178.0, 235.0, 250.0], [44.0, 123.0, 208.0], [27.0, 29.0, 46.0], [212.0, 68.0, 58.0], [255.0, 222.0, 150.0]];

impl Colours {
    fn rgb(self, place: f64, theme: Theme) -> [u8; 3] {
        match (self, theme) {
            (Self::Viridis, _) => colorous::VIRIDIS.eval_continuous(place).as_array(),
            (Self::Magma, _) => colorous::MAGMA.eval_continuous(place).as_array(),
            (Self::Diverging, Theme::Light) => colorous::RED_BLUE.eval_continuous(1.0 - place).as_array(),
            (Self::Diverging, Theme::Dark) => {
                let stop = (place * 4.0).min(3.0) as usize;
                let (from, to, share) =
                    (DIVERGING_ON_DARK[stop], DIVERGING_ON_DARK[stop + 1], place * 4.0 - stop as f64);
                [0, 1, 2].map(|k| (from[k] + share * (to[k] - from[k])) as u8)
            }
        }
    }
}

impl Image {
    /// `values` run row by row from the top. Those beyond the ends of `scale` take its end colours.
    pub fn new(rect: Rect, columns: usize, values: impl Iterator<Item = f64>, scale: &Axis, colours: Colours) -> Self {
        // The cast turns NaN into 0.
        let shades = values.map(|value| (1.5 + 254.0 * scale.fraction(value).clamp(0.0, 1.0)) as u8).collect();
        Self { rect, columns, shades, colours }
    }

    pub fn rows(&self) -> usize {
        self.shades.len() / self.columns
    }

    /// Red, green, blue and opacity of each cell.
    pub fn rgba(&self, theme: Theme) -> Vec<u8> {
        let colour = |shade: u8| {
            let [red, green, blue] = self.colours.rgb(f64::from(shade.max(1) - 1) / 254.0, theme);
            [red, green, blue, if shade == 0 { 0 } else { 255 }]
        };
        let palette: Vec<[u8; 4]> = (0..=255).map(colour).collect();
        self.shades.iter().map(|&shade| palette[usize::from(shade)]).collect::<Vec<_>>().into_flattened()
    }

    /// The cells as a PNG file. Empty if there are none.
    pub fn png(&self, theme: Theme) -> Vec<u8> {
        let mut file = Vec::new();
        let mut encoder = png::Encoder::new(&mut file, self.columns as u32, self.rows() as u32);
        encoder.set_color(png::ColorType::Rgba);
        let pixels = &self.rgba(theme)[..4 * self.columns * self.rows()];
        let written = encoder.write_header().and_then(|mut writer| writer.write_image_data(pixels));
        if written.is_ok() { file } else { Vec::new() }
    }
}
