//! Colours by role. `www/style.css` gives the page the same paper and text.

/// A colour's role, which a [`Theme`] turns into a colour.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Ink {
    Paper,
    Text,
    Muted,
    Grid,
    Warning,
    /// The n-th quantity.
    Series(usize),
    /// A place from 0 to 1 on a colour map.
    Shade(f64),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Theme {
    Light,
    Dark,
}

/// Okabe and Ito's hues, which colour-blind readers can tell apart, with the lightness set for each paper.
const ON_LIGHT: [u32; 7] = [0x0072b2, 0xd55e00, 0x009e73, 0xb8569a, 0xb98200, 0x3d9fd6, 0x3b4252];
const ON_DARK: [u32; 7] = [0x56b4e9, 0xff9440, 0x2fd0a0, 0xe58fc2, 0xf0e442, 0x8f9bff, 0xd8dee9];

impl Ink {
    /// Whether an earlier series has this colour too.
    pub fn repeats(self) -> bool {
        matches!(self, Self::Series(index) if index / ON_LIGHT.len() % 2 == 1)
    }
}

impl Theme {
    pub fn rgb(self, ink: Ink) -> [u8; 3] {
        let pick = |light: u32, dark: u32| if self == Self::Light { light } else { dark };
        let [_, red, green, blue] = u32::to_be_bytes(match ink {
            Ink::Paper => pick(0xffffff, 0x151a24),
            Ink::Text => pick(0x1b2230, 0xe6eaf2),
            Ink::Muted => pick(0x5a6478, 0x9aa5ba),
            Ink::Grid => pick(0xe9ecf2, 0x242b3a),
            Ink::Warning => pick(0x9a5b00, 0xf2b84b),
            Ink::Series(index) => pick(ON_LIGHT[index % ON_LIGHT.len()], ON_DARK[index % ON_DARK.len()]),
            Ink::Shade(place) => {
                // The end of the map that is closest to the paper is left out.
                let (start, length) = if self == Self::Light { (0.02, 0.76) } else { (0.36, 0.6) };
                return colorous::PLASMA.eval_continuous(start + length * place).as_array();
            }
        });
        [red, green, blue]
    }

    /// The colour as `#rrggbb`.
    pub fn css(self, ink: Ink) -> String {
        let [red, green, blue] = self.rgb(ink);
        format!("#{red:02x}{green:02x}{blue:02x}")
    }
}
