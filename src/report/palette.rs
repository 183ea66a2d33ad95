//! A colour a width, light enough for dark figures and for a printer.

use std::collections::BTreeMap;

use crate::model::Width;

/// Steps of this angle keep neighbouring widths far apart in hue, however many there are.
const GOLDEN_ANGLE: f64 = 137.508;
/// Lightness and chroma in turn, to tell apart the widths whose hues come round close.
const TONES: [(f64, f64); 3] = [(0.83, 0.095), (0.90, 0.065), (0.76, 0.105)];

pub struct Palette(BTreeMap<Width, String>);

impl Palette {
    pub fn new(widths: impl Iterator<Item = Width>) -> Self {
        let mut colours: BTreeMap<_, _> = widths.map(|width| (width, String::new())).collect();
        for (rank, colour) in colours.values_mut().rev().enumerate() {
            let (lightness, chroma) = TONES[rank % TONES.len()];
            *colour = hex(lightness, chroma, 245.0 + GOLDEN_ANGLE * rank as f64);
        }
        Self(colours)
    }

    pub fn of(&self, width: Width) -> &str {
        self.0.get(&width).map_or("#dddddd", String::as_str)
    }
}

/// From Björn Ottosson's Oklab, in which equal lightness looks equal at every hue, to sRGB.
fn hex(lightness: f64, chroma: f64, hue: f64) -> String {
    let (sine, cosine) = hue.to_radians().sin_cos();
    let cones = [(0.39634, 0.21580), (-0.10556, -0.06385), (-0.08948, -1.29149)]
        .map(|(a, b)| (lightness + chroma * (a * cosine + b * sine)).powi(3));
    let [red, green, blue] = [
        [4.07674, -3.30771, 0.23097],
        [-1.26844, 2.60976, -0.34132],
        [-0.00420, -0.70342, 1.70761],
    ]
    .map(|weights: [f64; 3]| {
        let linear: f64 = weights.iter().zip(cones).map(|(weight, cone)| weight * cone).sum();
        (255.0 * (1.055 * linear.clamp(0.0, 1.0).powf(1.0 / 2.4) - 0.055)).round() as u8
    });
    format!("#{red:02x}{green:02x}{blue:02x}")
}
