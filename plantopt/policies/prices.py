"""What one job costs if it is done alone, at an average moment."""

from plantopt.network.compiled import Network
from plantopt.plant.model import Equipment, Job
from plantopt.policies.outage import outage


def whole_cost(network: Network, item: Equipment, job: Job) -> float:
    """With its own stop, or with the risk and loss of doing it on line."""
    out = outage(network, item, job)
    return job.cost + out.access + out.production_cost + out.hazard_cost


def money_cost(network: Network, item: Equipment, job: Job) -> float:
    """The same for a protective device, whose time out of service counts as dead time instead."""
    out = outage(network, item, job)
    needs_stop = item.test.offline if item.test and job is item.test.job else out.must_stop
    return job.cost + out.access + (out.stop_cost if needs_stop else out.loss)
