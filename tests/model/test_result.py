import numpy as np
import pytest

import rationalstudio as rs
from rationalstudio.model.result import compute
from rationalstudio.model.selection import Selection
from rationalstudio.model.values import set_edges
from tests.support import KINDS, random_case, sampled


@pytest.mark.parametrize("kind", KINDS)
def test_a_result_built_on_the_last_one_is_the_one_built_afresh(kind):
    rng, project = np.random.default_rng(0), rs.Project(*random_case(kind, 4))
    result = compute(project)
    for scheme in ("guaranteed", "guaranteed", "karim2019", "karim2019", "hussain2011", "guaranteed"):
        z, (j, i) = project.layer("z"), rng.integers(project.table.rows.shape)
        z[j, i] = np.nan if rng.random() < 0.2 and min(z.shape) > 4 else rng.choice(z.ravel())
        project = set_edges(project.with_layer("z", z), Selection.of_cell(0, 0), slack=rng.random()).with_settings(
            scheme=scheme
        )
        result, afresh = compute(project, previous=result), compute(project)
        np.testing.assert_array_equal(sampled(result.surface), sampled(afresh.surface))
        for ours, theirs in ((result.report, afresh.report), (result.hermite_report, afresh.hermite_report)):
            assert all(
                (getattr(ours, name) == getattr(theirs, name)).all() for name in ("proven", "broken", "undecided")
            )
            amounts = [{(v.cell, v.rule): v.amount for v in report.violations} for report in (ours, theirs)]
            assert amounts[0] == pytest.approx(amounts[1])
