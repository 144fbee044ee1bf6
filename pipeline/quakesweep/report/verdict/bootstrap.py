"""The description of the bootstrap, and warnings where it treats related records as independent."""

from collections.abc import Iterator

import xarray as xr

from quakesweep.report.language import _
from quakesweep.report.view import ResultsView
from quakesweep.statistics.clusters import MIN_CLUSTERS, MIN_EFFECTIVE_CLUSTERS, Clusters, effective_number


def describe_method(results: xr.DataTree) -> Iterator[str]:
    """Say whether the bootstrap is by earthquake or by recording. Yield nothing if there are too few for either."""
    clusters = _clusters(results)
    recordings, earthquakes = len(set(clusters.recordings)), len(set(clusters.earthquakes))
    if recordings < MIN_CLUSTERS:
        return
    if not _is_by_earthquake(results):
        yield _("The confidence intervals come from a bootstrap by recording, of {count} recordings.", count=recordings)
    elif earthquakes == recordings:
        yield _(
            "The confidence intervals come from a bootstrap by earthquake, in which each of the {count} recordings "
            "counts as a separate earthquake.",
            count=recordings,
        )
    else:
        yield _(
            "The confidence intervals come from a bootstrap by earthquake, of {earthquakes} earthquakes with "
            "{recordings} recordings.",
            earthquakes=earthquakes,
            recordings=recordings,
        )
        if results["comparison"].records_needed.notnull().any():
            yield _("Any further records should come from other earthquakes.")


def dependence_warnings(view: ResultsView) -> Iterator[str]:
    """Warn wherever records that may share an earthquake were taken as independent."""
    results = view.results
    if len(set(results["inputs"].recording.values)) < MIN_CLUSTERS:
        return
    if "resampling_unit" not in results["inputs"].attrs:
        yield _(
            "These results come from an earlier version, which took recordings of one earthquake as independent and "
            "did not identify marginal findings. The confidence intervals may be too narrow. Run the study again to "
            "allow for both."
        )
        return
    yield from _earthquake_warnings(results)
    if (held_out := results.children.get("held_out")) is not None and "inputs" in held_out:
        yield from _held_out_warnings(results, held_out)


def _clusters(results: xr.DataTree) -> Clusters:
    """Return the recording and the earthquake of each record. A store of format 1 does not hold the earthquakes."""
    inputs = results["inputs"]
    recordings = inputs.recording.values.tolist()
    return Clusters(recordings, inputs.event.values.tolist() if "event" in inputs else [""] * len(recordings))


def _is_by_earthquake(results: xr.DataTree) -> bool:
    return bool(results["inputs"].attrs.get("resampling_unit") == "earthquake")


def _earthquake_warnings(results: xr.DataTree) -> Iterator[str]:
    """Warn about recordings whose earthquake is unknown, and about too few earthquakes for a bootstrap."""
    clusters = _clusters(results)
    if unknown := clusters.unknown:
        yield _(
            "The earthquake is not known for {count} of the {total} recordings, so they are taken as independent. If "
            "some share an earthquake, the confidence intervals are too narrow. Give their files an 'event'.",
            count=len(unknown),
            total=len(set(clusters.recordings)),
        )
    if reason := _few_earthquakes_reason(results):
        consequence = _(
            "The bootstrap treats the recordings as independent, so the confidence intervals are too narrow to apply "
            "to other earthquakes, and a reported difference may be false more often than stated. Add records of "
            "other earthquakes."
        )
        yield f"{reason} {consequence}"


def _few_earthquakes_reason(results: xr.DataTree) -> str:
    """Say why the bootstrap is by recording although some recordings share an earthquake, or else return ""."""
    clusters = _clusters(results)
    recordings, earthquakes = len(set(clusters.recordings)), len(set(clusters.earthquakes))
    if _is_by_earthquake(results) or earthquakes == recordings:
        return ""
    if earthquakes == 1:
        return _("All {count} recordings come from one earthquake.", count=recordings)
    if earthquakes < MIN_CLUSTERS:
        return _(
            "The {count} recordings come from only {earthquakes} earthquakes, and a bootstrap by earthquake needs "
            "{least}.",
            count=recordings,
            earthquakes=earthquakes,
            least=MIN_CLUSTERS,
        )
    return _(
        "The {count} recordings are so unevenly divided among {earthquakes} earthquakes that the effective number of "
        "earthquakes is only {effective:.1f}. A bootstrap by earthquake needs {least}.",
        count=recordings,
        earthquakes=earthquakes,
        effective=int(10 * effective_number(clusters.earthquakes)) / 10,  # Rounding up could reach the threshold.
        least=MIN_EFFECTIVE_CLUSTERS,
    )


def _held_out_warnings(results: xr.DataTree, held_out: xr.DataTree) -> Iterator[str]:
    """Warn about the earthquakes of the held-out records, including any that the search also used."""
    yield from (_("On the held-out records: {warning}", warning=each) for each in _earthquake_warnings(held_out))
    seen, unseen = _clusters(results), _clusters(held_out)
    both = Clusters([*seen.recordings, *unseen.recordings], [*seen.events, *unseen.events]).earthquakes
    if shared := set(both[: len(seen.recordings)]) & set(both[len(seen.recordings) :]):
        yield _(
            "The held-out records share {count} of their earthquakes with those of the search, so the check is not "
            "fully independent. Hold out whole earthquakes if there are enough.",
            count=len(shared),
        )
