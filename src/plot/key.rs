//! The key of a panel. It stands below the axes, where it can hide no result.

use super::{Drawn, FONT};
use plotters::{
    coord::Shift,
    prelude::*,
    style::text_anchor::{HPos, Pos, VPos},
};

/// The pixels that two lines of a key take.
pub const HEIGHT: u32 = 44;
const LEFT: i32 = 76;

#[derive(Clone, Copy)]
pub enum Symbol {
    Dot(RGBColor),
    Triangle(RGBColor),
    Line(RGBColor),
    Ring,
}

pub type Key = Vec<(Symbol, String)>;

pub fn draw<B: DrawingBackend<ErrorType: 'static>>(
    area: &DrawingArea<B, Shift>,
    key: &Key,
) -> Drawn {
    let style = TextStyle::from((FONT, 14)).pos(Pos::new(HPos::Left, VPos::Center));
    let (mut x, mut y) = (LEFT, 9);
    for (symbol, name) in key {
        let width = area.estimate_text_size(name, &style)?.0 as i32;
        if x > LEFT && x + width + 14 > area.dim_in_pixel().0 as i32 {
            (x, y) = (LEFT, y + 20);
        }
        match *symbol {
            Symbol::Dot(colour) => area.draw(&Circle::new((x, y), 3, colour.filled())),
            Symbol::Triangle(colour) => area.draw(&TriangleMarker::new((x, y), 5, colour.filled())),
            Symbol::Line(colour) => {
                let ends = [(x - 7, y), (x + 7, y)];
                area.draw(&PathElement::new(ends, colour.stroke_width(2)))
            }
            Symbol::Ring => area.draw(&Circle::new((x, y), 6, BLACK)),
        }?;
        area.draw_text(name, &style, (x + 12, y))?;
        x += width + 40;
    }
    Ok(())
}
