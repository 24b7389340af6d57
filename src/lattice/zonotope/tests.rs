use super::*;
use dashu::{base::Gcd, integer::IBig};
use std::ops::ControlFlow;

const BITS: usize = 400;

/// A zonotope of small volume, whose sides differ greatly, with a vector at one of its corners.
#[test]
fn a_vector_at_a_corner_is_listed_once_in_every_dimension() {
    let mut rng = fastrand::Rng::with_seed(11);
    for n in (2..=20).chain([2, 3, 4, 6].repeat(40)) {
        let size = rng.usize(2..100);
        let mut random = |bits: usize| (IBig::from(rng.i128(..) | 1) << bits) >> 127;
        let mut planted: Vec<IBig> = (0..n).map(|_| random(size) * 2 + 1).collect();
        let content = (planted.iter()).fold(planted[0].clone(), |d, c| d.gcd(c).into());
        planted.iter_mut().for_each(|c| *c /= &content);
        let row = |entry: &IBig| {
            let side = |j: usize| random(BITS + size - 2 * size * j / (n - 1) - 4 - n / 2);
            let mut row: Vec<IBig> = (1..n).map(side).collect();
            row.push((entry << BITS) - row.iter().sum::<IBig>() - 1);
            row
        };
        let generators: Vec<Vec<IBig>> = planted.iter().map(row).collect();
        let mut anchor = Anchor::identity(n);
        let zonotope = anchor.reduce(&generators, &vec![IBig::ONE; n], -(BITS as i64));
        let mut frame = Frame::identity(n);
        let listing = frame.reduce(&zonotope, 1e7).unwrap();
        let negative: Vec<IBig> = planted.iter().map(|c| -c).collect();
        let mut found = 0;
        let _ = listing.for_each(|y| {
            let vector = anchor.combination(&frame.combination(y));
            found += usize::from(vector == planted || vector == negative);
            ControlFlow::Continue(())
        });
        assert_eq!(found, 1, "dimension {n}");
    }
}
