//! Chooses the method and the embedding for a stage, by modelled cost.

use super::{
    Points,
    direct::DirectPlan,
    discs::{self, DiscPlan},
    hyperelliptic::Hyperelliptic,
    recognize::RecognitionPlan,
    sieve::SievePlan,
    system::Space,
    variety::Receiver,
};
use crate::{
    InputError,
    cover::Band,
    search::{Method, Plan, Stage, engine},
};

/// While the best plan costs fewer seconds than this, no higher embedding is planned.
const WORTH_PLANNING: f64 = 2.0;

/// A direct loop that costs fewer seconds than this is done before another plan would be.
const NEGLIGIBLE_COST: f64 = 3e-4;

type Planned<'a> = Result<Box<dyn Plan + 'a>, InputError>;

fn cost(plan: &dyn Plan) -> f64 {
    plan.cost_before(plan.units())
}

impl Points {
    fn receiver(&self) -> Box<Receiver<'_>> {
        Box::new(|point, sink| self.listing.point(point, sink))
    }

    fn direct(&self, band: Band) -> Box<dyn Plan + '_> {
        Box::new(match self.system.space {
            Space::Hyperelliptic(_) => DirectPlan {
                coordinates: 2,
                band,
                screen: Vec::new(),
                trial: Box::new(|pair, sink| self.listing.pair(pair[0], pair[1], sink)),
            },
            _ => DirectPlan::projective(&self.variety, band, self.receiver()),
        })
    }

    fn discs(&self, embedding: u32, band: Band) -> Planned<'_> {
        Ok(Box::new(DiscPlan::new(
            &self.variety,
            embedding,
            band,
            self.tuning,
            self.receiver(),
        )?))
    }

    /// The cheapest of a plan and the embeddings from `first` on. Their costs fall, then rise.
    fn improved<'a>(
        &'a self,
        mut best: Box<dyn Plan + 'a>,
        first: u32,
        band: Band,
    ) -> Box<dyn Plan + 'a> {
        let mut last_cost = f64::INFINITY;
        for embedding in first.. {
            if cost(&*best) < WORTH_PLANNING
                || discs::dimension(&self.variety, embedding, band.high).is_err()
            {
                break;
            }
            let Some(plan) = self
                .discs(embedding, band)
                .ok()
                .filter(|plan| cost(&**plan) < last_cost)
            else {
                break;
            };
            last_cost = cost(&*plan);
            if last_cost < cost(&*best) {
                best = plan;
            }
        }
        best
    }

    pub(super) fn choose(&self, stage: &Stage) -> Planned<'_> {
        let band = engine::band(engine::check(stage.heights)?).expect("a stage has heights");
        let curve = self.system.curve();
        self.tuning.method.check(curve.map(|_| Method::Sieve))?;
        let direct = self.direct(band);
        if let Some(window) = self
            .listing
            .window
            .as_ref()
            .filter(|_| self.tuning.method != Method::Direct)
        {
            let embedding = self.embedding.unwrap_or(1);
            return Ok(Box::new(RecognitionPlan::new(
                &self.variety,
                window,
                embedding,
                band,
                self.receiver(),
            )?));
        }
        let sieve = |curve: &Hyperelliptic| {
            let level = self.tuning.instruction_set.level();
            Box::new(SievePlan::new(&curve.form, band, level, &*self.sieve_judge))
        };
        match (self.tuning.method, self.embedding, curve) {
            (Method::Direct, ..) => Ok(direct),
            (Method::Sieve, _, Some(curve)) => Ok(sieve(curve)),
            (_, Some(embedding), _) => self.discs(embedding, band),
            (Method::Auto, ..) if cost(&*direct) < NEGLIGIBLE_COST => Ok(direct),
            (Method::Auto, _, Some(curve)) => Ok(self.improved(sieve(curve), 1, band)),
            _ => match &self.plane {
                Some(curve) => Ok(self.improved(curve.plan(stage, self.tuning)?, 2, band)),
                None => Ok(self.improved(self.discs(1, band)?, 2, band)),
            },
        }
    }
}
