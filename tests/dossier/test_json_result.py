import json
from dataclasses import replace

import jsonschema
import numpy as np
import pytest

from qualcheck.dossier.formats.json_result import to_dict, to_json
from qualcheck.dossier.formats.result_schema import result_schema

THRESHOLD = "tests.life.criteria.threshold"


def test_the_result_is_strict_json_in_plain_types(make_record):
    result = to_dict(make_record())
    assert result["predictions"]["wear_out"] == {"estimable": True, "median_life_h": None, "sigma": 0.5}
    assert json.loads(to_json(result), parse_constant=pytest.fail) == result
    assert type(result["verdict"]) is str


def test_a_finding_leads_to_its_rule_and_its_reading(make_record):
    finding = to_dict(make_record())["findings"][THRESHOLD]
    assert finding["rule_at"] == {"file": "spec.yaml", "line": 12, "cell": None}
    assert finding["reading_at"]["line"] == 31
    assert finding["failed_devices"] == ["007"]


def test_details_are_merged_in_but_never_replace_the_verdict(make_record):
    details = {"break_even": {"activation_energy_ev": np.array([0.4, np.nan])}, "verdict": "pass"}
    finding = replace(make_record().findings[THRESHOLD], details=details)
    shown = to_dict(make_record(findings={THRESHOLD: finding}))["findings"][THRESHOLD]
    assert shown["break_even"] == {"activation_energy_ev": [0.4, None]}
    assert shown["verdict"] == "fail"


def test_nothing_is_requested_for_a_waived_finding(make_record):
    requests = to_dict(make_record())["requests"]
    assert requests == [{"message": "Send the sweeps.", "findings": ["tests.life.criteria.kink"]}]


def test_the_schema_describes_every_key_of_the_result(make_record):
    schema, result = result_schema(), to_dict(make_record())
    jsonschema.Draft202012Validator.check_schema(schema)
    jsonschema.validate(result, schema)
    keys = schema["properties"]
    assert set(result) == set(keys)
    assert set(result["subject"]) == set(keys["subject"]["required"])
    assert set(result["findings"][THRESHOLD]) == set(keys["findings"]["additionalProperties"]["required"])


def test_the_schema_refuses_an_unknown_verdict(make_record):
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(to_dict(make_record()) | {"verdict": "waived"}, result_schema())
