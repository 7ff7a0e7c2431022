"""The schemes, by name. Each is a rule over the one patch."""

from . import abbas2012, abbas2014, guaranteed, hermite, hussain2011, karim2019, qin2016
from .base import Scheme

SCHEMES: dict[str, Scheme] = {
    module.SCHEME.name: module.SCHEME
    for module in (guaranteed, hermite, abbas2012, abbas2014, hussain2011, karim2019, qin2016)
}
