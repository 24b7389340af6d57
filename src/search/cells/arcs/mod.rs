//! The points near a real curve in any projective space, under any embedding (Elkies, 2.3, 2.4).
//!
//! On a short arc, `n` monomials are polynomials in one parameter whose terms fall like the powers
//! of its length. So the image of a point lies in a thin zonotope, and halving the arc divides its
//! volume by `2^(n (n-1) / 2)`. Upper levels are exact, and the last ones are in floats.

mod image;
mod screen;

pub use image::Piece;

use super::{Embedding, Subdivision, Variety};
use crate::{
    InputError,
    algebra::{Polynomial, taylor::Precision},
    arith::magnitude::log2,
    cover::Span,
    lattice::zonotope::{Anchor, Frame, Listing, Zonotope},
    search::{Sink, Tuning},
};
use dashu::{integer::IBig, rational::RBig};
use image::{Blocks, Image};
use screen::Screen;
use std::{ops::ControlFlow, sync::Arc};

/// Floats take over once the zonotope is this small, and give back when this much cancels in them.
const FLOAT_SIZE: f64 = (1 << 18) as f64;
const FLOAT_CANCELLATION: f64 = (1u64 << 42) as f64;
const MOST_FLOAT_LEVELS: usize = 60;

/// Keeps the squares of the entries of a zonotope within the range of floats.
const MOST_BITS: usize = 800;

/// The bits below what is negligible.
const GUARD_BITS: usize = 48;

/// The modelled seconds for a step of a listing.
const STEP_COST: f64 = 4e-8;

/// A curve with its neighbourhood, cut into spans.
pub trait Locus: Send + Sync {
    type Span: Clone + Send + Sync;

    /// A part of the span that holds all its points, with models if it is narrow enough for
    /// them. `None` if it has no point.
    fn enclose(&self, span: Self::Span, needs: &Needs) -> Option<(Self::Span, Option<Piece>)>;

    /// `None` if the span is too narrow to halve.
    fn halves(&self, span: &Self::Span, piece: Option<&Piece>) -> Option<[Self::Span; 2]>;

    /// Decides a primitive point of any height, with a positive chart coordinate. It must list
    /// the point in one span at most, and there only if `owns` its parameter, taken from 0 to 1.
    fn decide(
        &self,
        point: Vec<IBig>,
        place: (&Self::Span, &Piece),
        owns: &dyn Fn(&RBig) -> bool,
        sink: &mut dyn Sink,
    ) -> ControlFlow<()>;

    /// The modelled seconds for an enclosure.
    fn cost(&self, needs: &Needs) -> f64;
}

/// What the lattices ask of the models.
#[derive(Clone)]
pub struct Needs {
    pub precision: Precision,
    /// An error of this many units does not thicken any zonotope.
    pub negligible: IBig,
}

impl Needs {
    /// For an embedding up to a height, where the coordinates on a chart, or their weighted
    /// roots, have up to `size_bits` bits. The `equations` of the curve, if it has any, must be
    /// told from 0 at every other point.
    ///
    /// # Errors
    /// When that takes too many bits.
    pub fn new(
        embedding: &Embedding,
        equations: &[Polynomial],
        height: u64,
        size_bits: f64,
    ) -> Result<Self, InputError> {
        let (n, point_bits) = (embedding.bounds.len(), log2(&height.into()) + size_bits);
        let accuracy = (2.0 * f64::from(embedding.degree()) * point_bits) as usize + 12 + n;
        let value_bits = |equation: &Polynomial| {
            let sizes = equation.terms().map(|(_, c)| log2(c));
            (sizes.fold(0.0, f64::max) + f64::from(equation.degree()) * point_bits) as usize
        };
        let bits = equations.iter().map(value_bits).fold(accuracy, usize::max) + GUARD_BITS;
        if accuracy > MOST_BITS {
            let cause = "the lattices would need too many digits at this height";
            return Err(InputError::new(cause).help("lower the height, or the embedding"));
        }
        Ok(Self {
            precision: Precision {
                bits,
                order: (n + 1).max(accuracy / 8).min(n + 16),
            },
            negligible: IBig::ONE << (bits - accuracy),
        })
    }
}

pub struct Arcs<'a, L> {
    locus: L,
    variety: &'a Variety,
    /// For each chart that the locus uses.
    embeddings: Vec<Embedding>,
    needs: Needs,
    /// At least the chart's monomial at a point.
    scale: IBig,
    float_cost: f64,
    few_steps: f64,
}

/// A span with its models.
struct Stretch<S> {
    span: S,
    piece: Piece,
    /// If the models are accurate, how often they are worth halving.
    levels: Option<usize>,
}

/// A part of a stretch, exactly.
struct Base<S> {
    stretch: Arc<Stretch<S>>,
    part: Span,
    image: Image,
    anchor: Anchor,
    blocks: Blocks,
}

/// Part `index` of the `2^depth` parts of a base, in floats and in the base's coordinates.
#[derive(Clone)]
pub struct Part<S> {
    base: Arc<Base<S>>,
    depth: usize,
    index: u64,
    zonotope: Zonotope,
    frame: Frame,
    listing: Option<Listing>,
    has_precision_left: bool,
}

#[derive(Clone)]
pub enum Cell<S> {
    /// Too wide for models.
    Wide(S),
    Modelled(Part<S>),
}

impl<'a, L: Locus> Arcs<'a, L> {
    pub fn new(
        locus: L,
        variety: &'a Variety,
        embeddings: Vec<Embedding>,
        needs: Needs,
        height: u64,
        tuning: Tuning,
    ) -> Self {
        let n = embeddings[0].bounds.len() as f64;
        let float_cost = 6e-7 + 6e-9 * n * n * n * (2.0 + n / 2.0);
        Self {
            locus,
            variety,
            scale: IBig::from(height).pow(embeddings[0].degree() as usize),
            embeddings,
            needs,
            float_cost,
            few_steps: 2.0 * float_cost / STEP_COST * tuning.cell_scale(),
        }
    }

    fn embedding(&self, piece: &Piece) -> &Embedding {
        let own = self.embeddings.iter().find(|e| e.chart == piece.chart);
        own.expect("each chart has an embedding")
    }

    /// The cell of a span, unless it has no point.
    pub fn root(&self, span: L::Span) -> Option<Cell<L::Span>> {
        self.cell(span, None)
    }

    fn cell(&self, span: L::Span, anchor: Option<&Anchor>) -> Option<Cell<L::Span>> {
        let (span, piece) = self.locus.enclose(span, &self.needs)?;
        let Some(piece) = piece else {
            return Some(Cell::Wide(span));
        };
        let monomials = &self.embedding(&piece).monomials;
        let image = Image::new(&piece, monomials, &self.scale, &self.needs);
        let anchor = anchor.map_or_else(|| Anchor::identity(monomials.len()), Anchor::clone);
        let stretch = Stretch {
            levels: piece.levels(&self.needs),
            span,
            piece,
        };
        Some(self.anchored(stretch.into(), Span::default(), image, anchor))
    }

    fn anchored(
        &self,
        stretch: Arc<Stretch<L::Span>>,
        part: Span,
        image: Image,
        mut anchor: Anchor,
    ) -> Cell<L::Span> {
        let (zonotope, blocks) = image.reduced(&mut anchor, self.needs.precision.bits);
        let base = Base {
            stretch,
            part,
            image,
            anchor,
            blocks,
        };
        let frame = Frame::identity(zonotope.errors.len());
        self.reduced(Part {
            has_precision_left: zonotope.size() <= FLOAT_SIZE,
            base: base.into(),
            depth: 0,
            index: 0,
            zonotope,
            frame,
            listing: None,
        })
    }

    fn reduced(&self, mut part: Part<L::Span>) -> Cell<L::Span> {
        part.listing = part.frame.reduce(&part.zonotope, self.few_steps);
        part.has_precision_left &= part.listing.is_none()
            && part.depth < MOST_FLOAT_LEVELS
            && !part.frame.is_stuck
            && part.frame.cancellation(&part.zonotope) <= FLOAT_CANCELLATION;
        Cell::Modelled(part)
    }

    fn half(&self, part: &Part<L::Span>, is_upper: bool) -> Cell<L::Span> {
        let (base, depth) = (&part.base, part.depth + 1);
        let index = 2 * part.index + u64::from(is_upper);
        if !part.has_precision_left {
            let (image, own) = (base.image.part(depth, index), base.part.part(depth, index));
            return self.anchored(base.stretch.clone(), own, image, base.anchor.clone());
        }
        self.reduced(Part {
            base: base.clone(),
            depth,
            index,
            zonotope: base.blocks.half(&part.zonotope, is_upper),
            frame: part.frame.clone(),
            listing: None,
            has_precision_left: true,
        })
    }
}

impl<L: Locus> Subdivision for Arcs<'_, L> {
    type Cell = Cell<L::Span>;

    fn parts(&self, cell: &Self::Cell) -> Option<Vec<Self::Cell>> {
        let cells = |spans: [L::Span; 2], anchor| {
            spans
                .into_iter()
                .filter_map(|span| self.cell(span, anchor))
                .collect()
        };
        let part = match cell {
            Cell::Wide(span) => return Some(cells(self.locus.halves(span, None)?, None)),
            Cell::Modelled(part) => part.listing.is_none().then_some(part)?,
        };
        let (base, stretch) = (&part.base, &part.base.stretch);
        match stretch.levels {
            Some(levels) => (base.part.depth + part.depth < levels)
                .then(|| vec![self.half(part, false), self.half(part, true)]),
            None => {
                let spans = self.locus.halves(&stretch.span, Some(&stretch.piece))?;
                Some(cells(spans, Some(&base.anchor)))
            }
        }
    }

    fn list(&self, leaf: &Self::Cell, sink: &mut dyn Sink) -> ControlFlow<()> {
        let Cell::Modelled(part) = leaf else {
            return sink.undecided("a part of the curve that has no enclosure".into());
        };
        let crowded = (part.listing.is_none()).then(|| Listing::new(&part.frame, &part.zonotope));
        let Some(listing) = part
            .listing
            .as_ref()
            .or(crowded.as_ref().and_then(Option::as_ref))
        else {
            return sink.undecided("an arc whose lattice could not be reduced".into());
        };
        let (base, Stretch { span, piece, .. }) = (&part.base, &*part.base.stretch);
        let embedding = self.embedding(piece);
        let owns = |parameter: &RBig| base.part.part(part.depth, part.index).holds(parameter);
        let (mut screen, mut tried) = (None, 0u16);
        listing.for_each(|coordinates| {
            tried = tried.wrapping_add(1);
            if tried == 0 {
                sink.pulse()?;
            }
            let screen = screen.get_or_insert_with(|| {
                let basis = (&base.anchor, &part.frame);
                Screen::new(listing, base.blocks.terms(), basis, embedding, &self.scale)
            });
            if !screen.passes(coordinates) {
                return ControlFlow::Continue(());
            }
            let vector = (base.anchor).combination(&part.frame.combination(coordinates));
            match embedding.point(self.variety, &vector) {
                Some(point) => self.locus.decide(point, (span, piece), &owns, sink),
                None => ControlFlow::Continue(()),
            }
        })
    }

    fn cost(&self, cell: &Self::Cell) -> f64 {
        let exact = 2.0 * 30.0 * self.float_cost;
        match cell {
            Cell::Modelled(Part {
                listing: Some(listing),
                ..
            }) => self.float_cost / 2.0 + STEP_COST * listing.steps(),
            Cell::Modelled(part) if part.base.stretch.levels.is_some() => {
                if part.has_precision_left {
                    2.0 * self.float_cost
                } else {
                    exact
                }
            }
            _ => exact + 2.0 * self.locus.cost(&self.needs),
        }
    }
}
