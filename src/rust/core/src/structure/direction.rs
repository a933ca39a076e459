//! Which pairs of points lie along a direction.

/// Degrees clockwise from north and up from level, each with the tolerance on either side.
#[derive(Debug, Clone, Copy)]
pub struct Direction {
    /// The sine and cosine of each angle.
    bearing: (f64, f64),
    dip: (f64, f64),
    /// The cosine of each tolerance; negative where it takes in everything.
    least_level: f64,
    least_vertical: f64,
}

impl Direction {
    pub fn new(bearing: f64, dip: f64, level_tolerance: f64, vertical_tolerance: f64) -> Self {
        // gstat's value of pi, so that lattice pairs on the very edge of a sector fall as they do there.
        #[allow(clippy::approx_constant)]
        let radians = |degrees: f64| degrees * 3.141_592_653_59 / 180.0;
        let least = |tolerance: f64| if tolerance < 90.0 { radians(tolerance).cos() } else { -1.0 };
        let (bearing, dip) = (radians(bearing).sin_cos(), radians(dip).sin_cos());
        Direction { bearing, dip, least_level: least(level_tolerance), least_vertical: least(vertical_tolerance) }
    }

    pub fn takes_all(&self) -> bool {
        self.least_level < 0.0 && self.least_vertical < 0.0
    }

    pub fn takes_all_dips(&self) -> bool {
        self.least_vertical < 0.0
    }

    /// Whether no step within these ranges of east and north lies along the direction. What is outside on one side is
    /// convex, so the corners decide.
    pub fn misses(&self, east: [f64; 2], north: [f64; 2]) -> bool {
        let side = |east: f64, north: f64| {
            let (along, across) =
                (east * self.bearing.0 + north * self.bearing.1, east * self.bearing.1 - north * self.bearing.0);
            // The margin leaves the pairs on the very edge to `judge`.
            let outside = along.abs() < (self.least_level - 1e-9) * (east * east + north * north).sqrt();
            if outside { across.signum() } else { 0.0 }
        };
        self.least_level >= 0.0
            && east.iter().map(|&east| side(east, north[0]) + side(east, north[1])).sum::<f64>().abs() == 4.0
    }

    /// Whether a step lies along the direction, either way; and 1 if it points forwards, 0 if backwards, and a half
    /// if that is undefined.
    #[inline(always)]
    pub fn judge(&self, step: [f64; 3]) -> (bool, f64) {
        if self.takes_all_dips() { self.judge_level(step[0], step[1]) } else { self.judge_dipping(step) }
    }

    /// As [`Direction::judge`], by the bearing and the dip. It has no branch, so that it vectorises.
    #[inline(always)]
    pub fn judge_dipping(&self, [east, north, up]: [f64; 3]) -> (bool, f64) {
        let (inside, forwards) = self.judge_level(east, north);
        // Of the step and its reverse, the one that heads along the bearing must also follow the dip.
        let (level, along) = self.level_and_cosine(east, north);
        let rise = up * self.dip.0;
        let rise = rise * 1f64.copysign(if forwards == 0.5 { rise } else { along });
        let too_steep = (level * self.dip.1 + rise).abs() / (level * level + up * up).sqrt() < self.least_vertical;
        (inside & !too_steep, forwards)
    }

    /// As [`Direction::judge`], by the bearing alone.
    #[inline(always)]
    pub fn judge_level(&self, east: f64, north: f64) -> (bool, f64) {
        let (level, along) = self.level_and_cosine(east, north);
        let outside = along.abs() < self.least_level;
        let forwards = if along > 0.0 { 1.0 } else { 0.0 };
        (!outside, if (self.least_level >= 0.0) & (level > 0.0) { forwards } else { 0.5 })
    }

    /// The level length of a step, and the cosine of its angle with the bearing.
    #[inline(always)]
    fn level_and_cosine(&self, east: f64, north: f64) -> (f64, f64) {
        let level = (east * east + north * north).sqrt();
        (level, (east * self.bearing.0 + north * self.bearing.1) / level)
    }
}
