//! Writes a picture as SVG or PNG. The option `-o` gives the name of the file.
//!
//! The font is built into the program, so drawing needs no system font and no system library.

use std::ffi::OsStr;
use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result, anyhow};
use clap::Args;
use plotters::style::{FontStyle, RGBColor, register_font};

use crate::args::path;
use crate::failure::bad_input;
use crate::files;

/// The name of the font. For a PNG, the built-in font is registered under this name. For an SVG,
/// the viewer chooses a font of this family.
pub const FONT: &str = "sans-serif";
pub const TEXT_COLOUR: RGBColor = RGBColor(40, 44, 52);

/// A horizontal and a vertical coordinate.
pub type Point = (f64, f64);

/// A picture that can be written as SVG or PNG.
pub trait Picture {
    /// Returns the contents of an SVG file.
    fn to_svg(&self) -> Result<Vec<u8>>;

    /// Returns the width and the height in pixels, and the pixels themselves, row by row. Each
    /// pixel is three bytes: red, green and blue.
    fn to_pixels(&self) -> Result<((u32, u32), Vec<u8>)>;
}

#[derive(Args, Debug)]
pub struct PictureFlag {
    /// The file to write the picture to; its extension, .svg or .png, picks the format
    #[arg(short, long, value_name = "FILE", value_parser = path())]
    output: PathBuf,
}

impl PictureFlag {
    /// Computes a picture by calling the given function, and writes the result to the file.
    ///
    /// The path is checked first, because the computation may take a long time. An existing file is
    /// replaced only when the new file is complete.
    pub fn write<P: Picture>(&self, picture: impl FnOnce() -> Result<P>) -> Result<()> {
        let (path, name) = (&self.output, self.output.display());
        let encode = match path.extension().map(OsStr::to_ascii_lowercase) {
            Some(extension) if extension == "svg" => P::to_svg,
            Some(extension) if extension == "png" => to_png,
            _ => return Err(bad_input!("{name} must end in .svg or .png, which picks the format")),
        };
        let cannot_write = || format!("cannot write {name}");
        // If the path names a pipe or a device, the picture is written directly to it, because such
        // a file must not be replaced.
        let is_special = fs::metadata(path).is_ok_and(|old| !old.is_file() && !old.is_dir());
        if !is_special {
            if std::path::absolute(path)?.parent().is_none_or(|folder| !folder.is_dir()) {
                return Err(anyhow!("its folder does not exist").context(cannot_write()));
            }
            files::check_replaceable(path).with_context(cannot_write)?;
        }
        register_font(FONT, FontStyle::Normal, dejavu::sans::regular())
            .map_err(|_| anyhow!("the font is damaged"))?;
        let contents = encode(&picture()?)?;
        if is_special {
            return fs::write(path, contents).with_context(cannot_write);
        }
        files::replace(path, &contents).map(drop).with_context(cannot_write)
    }
}

/// Returns the contents of a PNG file that shows `picture`.
fn to_png(picture: &impl Picture) -> Result<Vec<u8>> {
    let ((width, height), pixels) = picture.to_pixels()?;
    let mut png = Vec::new();
    let mut encoder = png::Encoder::new(&mut png, width, height);
    encoder.set_color(png::ColorType::Rgb);
    encoder.write_header()?.write_image_data(&pixels)?;
    Ok(png)
}
