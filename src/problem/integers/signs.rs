//! A variable that has only even powers need be searched with only one sign.

use crate::{
    method::integers::{Equation, Receiver},
    work::Sink,
};
use dashu::{base::Signed, integer::IBig};
use std::sync::Arc;

/// Halves the ranges of such variables, and gives a receiver that restores their signs.
pub fn fold<'a>(equation: &mut Equation, receive: Arc<Receiver<'a>>) -> Arc<Receiver<'a>> {
    let mut folded = Vec::new();
    for (place, range) in equation.ranges.iter_mut().enumerate() {
        if let Some([low, high]) = range
            && *low == -&*high
            && (equation.polynomial.terms()).all(|(own, _)| own[place] % 2 == 0)
        {
            *low = IBig::ZERO;
            folded.push(place);
        }
    }
    Arc::new(move |values: Vec<Option<IBig>>, sink: &mut dyn Sink| {
        let mut all = vec![values];
        for &place in &folded {
            match all[0][place].clone() {
                // A method may give tuples outside its box.
                Some(own) if own.is_negative() => return sink.pulse(),
                Some(own) if !own.is_zero() => {
                    let mut mirrored = all.clone();
                    (mirrored.iter_mut()).for_each(|values| values[place] = Some(-&own));
                    all.extend(mirrored);
                }
                _ => {}
            }
        }
        all.into_iter().try_for_each(|values| receive(values, sink))
    })
}
