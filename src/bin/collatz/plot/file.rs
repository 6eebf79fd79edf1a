//! Writes a picture to the file that `-o` names, as SVG or PNG.
//!
//! The font is built into the program, so no library or font of the system is needed.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::path::PathBuf;

use anyhow::{Context, Result, anyhow};
use clap::Args;
use plotters::style::{FontStyle, RGBColor, register_font};

use crate::args::path;
use crate::failure::bad_input;
use crate::files::Draft;

pub const FONT: &str = "sans-serif";
pub const TEXT_COLOUR: RGBColor = RGBColor(40, 44, 52);

/// A horizontal and a vertical coordinate.
pub type Point = (f64, f64);

pub trait Picture {
    fn to_svg(&self) -> Result<Vec<u8>>;

    /// Returns the width and the height, and then the red, green and blue bytes of each pixel.
    fn to_pixels(&self) -> Result<((u32, u32), Vec<u8>)>;
}

#[derive(Args, Debug)]
pub struct PictureFlag {
    /// The picture to write; its extension, .svg or .png, picks the format
    #[arg(short, long, value_name = "FILE", value_parser = path())]
    output: PathBuf,
}

impl PictureFlag {
    /// Calls `picture` and writes the result. The path is checked first, because the call may take
    /// long. An old file is replaced only when the new file is complete.
    pub fn write<P: Picture>(&self, picture: impl FnOnce() -> Result<P>) -> Result<()> {
        let (path, name) = (&self.output, self.output.display());
        let encode = match path.extension().map(OsStr::to_ascii_lowercase) {
            Some(extension) if extension == "svg" => P::to_svg,
            Some(extension) if extension == "png" => to_png,
            _ => return Err(bad_input!("{name} must end in .svg or .png, which picks the format")),
        };
        let cannot_write = || format!("cannot write {name}");
        // A pipe or a device is written to, not replaced.
        let is_special = fs::metadata(path).is_ok_and(|old| !old.is_file() && !old.is_dir());
        if !is_special {
            self.check_path().with_context(cannot_write)?;
        }
        register_font(FONT, FontStyle::Normal, dejavu::sans::regular())
            .map_err(|_| anyhow!("the font is damaged"))?;
        let contents = encode(&picture()?)?;
        if is_special {
            return fs::write(path, contents).with_context(cannot_write);
        }
        let mut draft = Draft::new(path, false).with_context(cannot_write)?;
        draft.write(&contents).with_context(cannot_write)?;
        draft.replace().with_context(cannot_write)?;
        Ok(())
    }

    /// Checks that the file can be written. The trial file is removed at once, so that an interrupted
    /// run leaves nothing behind.
    fn check_path(&self) -> Result<()> {
        if std::path::absolute(&self.output)?.parent().is_none_or(|folder| !folder.is_dir()) {
            return Err(anyhow!("its folder does not exist"));
        }
        if self.output.exists() {
            File::options().write(true).open(&self.output)?;
        }
        Ok(Draft::new(&self.output, false).map(drop)?)
    }
}

fn to_png(picture: &impl Picture) -> Result<Vec<u8>> {
    let ((width, height), pixels) = picture.to_pixels()?;
    let mut png = Vec::new();
    let mut encoder = png::Encoder::new(&mut png, width, height);
    encoder.set_color(png::ColorType::Rgb);
    encoder.write_header()?.write_image_data(&pixels)?;
    Ok(png)
}
