"""One moment: what must be done, the stop that it makes, what else is done, and what that finds."""

from plantopt.base.quantities import HOURS_A_DAY
from plantopt.simulation.kernel import rows, step
from plantopt.simulation.kernel.backups import IN_PRODUCTION, hours_lost, weigh_shutdown
from plantopt.simulation.kernel.jobs import carry_out, queue
from plantopt.simulation.kernel.kabir import offer_kabir
from plantopt.simulation.kernel.lookahead import choose_jointly, offer_curves
from plantopt.simulation.kernel.rows import IDLE, IN_STOP, ON_LINE, RENEW, REPAIR, RUNS, TEST
from plantopt.simulation.kernel.scope import choose_scope, is_allowed, offer, room_for
from plantopt.simulation.kernel.stops import (
    SAME_HOURS,
    charge_jobs,
    is_lengthened,
    price,
    shut_down,
    spread,
    take_stock,
)
from plantopt.simulation.kernel.world import World

# A job that the policy wants is done whatever it adds to the stop, if the site's rules allow it.
_WANTED = 1e12


@step
def _face_failures(w: World) -> None:
    """A repair stops a unit that needs the item, has run out of spares, or is better shut down."""
    for weighing in range(2):
        for index in range(w.work_end):
            job = w.jobs[w.work[index]]
            item = w.items[job.owner]
            if job.kind != REPAIR:
                continue
            w.is_breakdown = w.is_breakdown or job.place == IN_STOP
            if not weighing:
                item.back = w.now + job.hours / HOURS_A_DAY
            elif job.place == ON_LINE:
                if item.gates < item.gates_end:
                    hours = min(hours_lost(w, item.gates, item.gates_end, IN_PRODUCTION), job.hours)
                    if hours > 0:
                        unit = w.units[job.unit]
                        unit.least_hours, w.is_breakdown = max(unit.least_hours, hours), True
                weigh_shutdown(w, job.owner, job.hours)


@step
def _offer_wanted(w: World) -> None:
    for number in range(w.recurring):
        job = w.jobs[number]
        if job.is_wanted and job.place == IDLE and is_allowed(w, number):
            offer(w, number, _WANTED * (1 + job.worth), 0.0)
        job.is_wanted = False


@step
def _ride_along(w: World) -> bool:
    """Move the on-line work that fits into the stop. True if there was any."""
    has_moved = False
    for index in range(w.work_end):
        job = w.jobs[w.work[index]]
        fits = job.hours <= w.units[job.unit].down_hours + SAME_HOURS
        if (
            job.place == ON_LINE
            and job.kind != rows.INSPECT
            and fits
            and is_lengthened(w, job.unit)
        ):
            job.place, has_moved = IN_STOP, True
    return has_moved


@step
def _hold_for_faults(w: World, cost: float) -> None:
    """The repair of a fault that a test in the stop finds has the crews to itself."""
    tested = w.work_end
    for index in range(tested):
        job = w.jobs[w.work[index]]
        item = w.items[job.owner]
        if job.kind != TEST or job.place != IN_STOP or not item.is_faulty:
            continue
        if w.jobs[item.repair].place == IDLE and w.jobs[item.renewal].place == IDLE:
            queue(w, item.repair, IN_STOP)
            unit, repair = w.units[job.unit], w.jobs[item.repair]
            unit.own_hours = max(unit.own_hours, repair.hours)
            cost -= repair.access_cost
    if w.work_end > tested:
        charge_jobs(w, rows.FAILURES, spread(w) - cost, tested)


@step
def _breaks_rules(w: World) -> bool:
    is_too_close = w.days[w.day].is_near_fixed or w.now - w.last_planned < w.min_gap
    for number in range(len(w.units)):
        unit = w.units[number]
        is_too_long = unit.down_hours > room_for(w, number) + SAME_HOURS
        if is_lengthened(w, number) and unit.left_hours < 0 and (is_too_long or is_too_close):
            return True
    return False


@step
def settle(w: World) -> None:
    take_stock(w)
    _face_failures(w)
    cost = fees = 0.0
    first, is_stopping = 0, False
    # Three rounds add to the stop: what is forced, what the policy wants, and what the rule adds.
    for stage in range(3):
        if stage == 1:
            if not w.has_wanted:
                continue
            _offer_wanted(w)
        elif stage == 2:
            if w.rule == rows.NO_RULE or not (is_stopping or w.is_review):
                continue
            if w.rule == rows.JOINT:
                choose_jointly(w, is_stopping)
            elif w.rule == rows.CURVES:
                offer_curves(w)
            else:
                offer_kabir(w)
        choose_scope(w)
        now_cost = price(w)
        if stage < 2 and _ride_along(w):
            now_cost = price(w)
        is_failure = w.is_breakdown and stage == 0
        charge_jobs(
            w, rows.FAILURES if is_failure else rows.LOST_PRODUCTION, now_cost - cost, first
        )
        charge_jobs(w, rows.FAILURES if is_failure else rows.WORK, w.fees_due - fees, first)
        w.budget_left -= 0.0 if is_failure else w.fees_due - fees
        cost, fees, first = now_cost, w.fees_due, w.work_end
        for number in range(len(w.units)):
            is_stopping = is_stopping or is_lengthened(w, number)
    if is_stopping and not (w.is_breakdown or w.is_scheduled):
        w.breaches += _breaks_rules(w)
    _hold_for_faults(w, cost)
    shut_down(w)
    # Repairs go first, so that a renewal follows a minimal one and other on-line jobs wait.
    for planned in range(2):
        for index in range(w.work_end):
            job = w.jobs[w.work[index]]
            item = w.items[job.owner]
            is_needless = job.kind == RENEW and w.jobs[item.repair].place and not item.is_minimal
            if (job.kind != REPAIR) == planned and not is_needless:
                carry_out(w, w.work[index])
    for number in range(len(w.units)):
        w.units[number].least_hours = RUNS
