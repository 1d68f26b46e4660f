//! Checking a type by inferring it. Each term of a run is inferred anyway, so the check finds its answers remembered.

use super::{Direction, Procedure, ProcedureId, Way};

/// Lets each procedure that is the judgment of the typing line with more given use that judgment.
pub(crate) fn share_inference(procedures: &mut [Procedure], typing_line: ProcedureId) {
    let callees: Vec<ProcedureId> =
        procedures[typing_line].plans.iter().flat_map(|plan| plan.callees()).collect();
    for inferring in callees {
        let general = procedures[inferring].mode.clone();
        let mut from_first_output = general.directions.iter().skip_while(|&&it| it != Direction::Out);
        if from_first_output.any(|&it| it == Direction::In) || procedures[inferring].is_generic {
            continue;
        }
        let is_special = |(own, general): (&Direction, &Direction)| match general {
            Direction::Out => *own == Direction::In,
            _ => own == general,
        };
        for procedure in procedures.iter_mut().filter(|it| it.id != inferring && !it.is_searched) {
            if procedure.mode.relation == general.relation
                && procedure.mode.directions.iter().zip(&general.directions).all(is_special)
            {
                procedure.way = Way::Inferring(inferring);
            }
        }
    }
}
