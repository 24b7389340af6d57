//! Gives results their `family`, and drops those that have one if asked.

use crate::{
    theory::Labels,
    work::{Mapped, Plan, Question, Record, Sink},
};

/// Labels the results of one equation.
pub struct Labeller(Labels);

impl Labeller {
    /// `None` if the results of the question have no labels.
    pub fn of(question: &Question, equation: usize) -> Option<Self> {
        Labels::of(question, equation).map(Self)
    }

    pub fn label(&self, record: &mut Record) {
        record.family = self.0.label(record).map(Into::into);
    }
}

/// Wraps a plan so that its results get their labels. If `is_sporadic`, those with a label are
/// dropped.
pub fn labelled<'a>(
    plan: Box<dyn Plan + 'a>,
    question: &Question,
    equation: usize,
    is_sporadic: bool,
) -> Box<dyn Plan + 'a> {
    let Some(labeller) = Labeller::of(question, equation) else {
        return plan;
    };
    let map = move |mut record: Record, sink: &mut dyn Sink| {
        labeller.label(&mut record);
        match is_sporadic && record.family.is_some() {
            true => sink.pulse(),
            false => sink.found(record),
        }
    };
    let extra = None;
    Box::new(Mapped { plan, map, extra })
}
