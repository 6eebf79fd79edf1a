//! Writing a picture to its file, with a built-in font and no system libraries.

use std::fs::{self, File};
use std::path::PathBuf;

use anyhow::{Context, Result, anyhow};
use clap::Args;
use plotters::style::{FontStyle, RGBColor, register_font};

use crate::args::path;
use crate::failure::bad_input;
use crate::files::Draft;

pub const FONT: &str = "sans-serif";
pub const INK: RGBColor = RGBColor(40, 44, 52);

pub trait Picture {
    fn to_svg(&self) -> Result<Vec<u8>>;

    /// The size, and three bytes for each pixel.
    fn to_pixels(&self) -> Result<((u32, u32), Vec<u8>)>;
}

#[derive(Args, Debug)]
pub struct Output {
    /// The picture to write; its extension, .svg or .png, picks the format
    #[arg(short, long, value_name = "FILE", value_parser = path())]
    output: PathBuf,
}

impl Output {
    /// Checks the path before `picture` does its work, which may be long. An old file stays until
    /// the new one is whole.
    pub fn write<P: Picture>(&self, picture: impl FnOnce() -> Result<P>) -> Result<()> {
        let (path, name) = (&self.output, self.output.display());
        let encode: fn(&P) -> Result<Vec<u8>> = match path
            .extension()
            .map(|it| it.to_ascii_lowercase())
        {
            Some(extension) if extension == "svg" => P::to_svg,
            Some(extension) if extension == "png" => to_png,
            _ => return Err(bad_input!("{name} must end in .svg or .png, which picks the format")),
        };
        let cannot_write = || format!("cannot write {name}");
        // A pipe or a device is written to, not replaced.
        let is_special: bool = fs::metadata(path).is_ok_and(|old| !old.is_file() && !old.is_dir());
        if !is_special {
            self.try_path().with_context(cannot_write)?;
        }
        register_font(FONT, FontStyle::Normal, dejavu::sans::regular())
            .map_err(|_| anyhow!("the font is damaged"))?;
        let contents: Vec<u8> = encode(&picture()?)?;
        if is_special {
            return fs::write(path, contents).with_context(cannot_write);
        }
        let mut draft: Draft = Draft::new(path, false).with_context(cannot_write)?;
        draft
            .write(&contents)
            .map(drop)
            .and_then(|()| draft.replace().map(drop))
            .with_context(cannot_write)
    }

    /// It leaves no draft, which an interruption of the work would strand.
    fn try_path(&self) -> Result<()> {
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
    let (((width, height), pixels), mut png) = (picture.to_pixels()?, Vec::new());
    let mut encoder = png::Encoder::new(&mut png, width, height);
    encoder.set_color(png::ColorType::Rgb);
    encoder.write_header()?.write_image_data(&pixels)?;
    Ok(png)
}
