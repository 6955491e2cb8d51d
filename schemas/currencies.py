"""The currency codes of ISO 4217, and a field for one."""

from typing import Any

from schemas.fields import JsonSchema, Strict
from schemas.validation import quoted, refusal

_COMMON = """
AED AFN ALL AMD AOA ARS AUD AZN BAM BDT BGN BHD BND BOB BRL BWP BYN CAD CDF CHF CLP CNY COP CRC
CZK DKK DOP DZD EGP ETB EUR GBP GEL GHS GTQ HKD HNL HUF IDR ILS INR IQD IRR ISK JMD JOD JPY
KES KGS KHR KRW KWD KZT LAK LBP LKR LYD MAD MDL MKD MMK MNT MUR MXN MYR MZN NAD NGN NIO NOK NPR
NZD OMR PAB PEN PHP PKR PLN PYG QAR RON RSD RUB RWF SAR SDG SEK SGD SYP THB TJS TMT TND TRY TTD
TWD TZS UAH UGX USD UYU UZS VES VND XAF XOF YER ZAR ZMW
"""
_RARE = """
ANG AWG BBD BIF BMD BSD BTN BZD CUP CVE DJF ERN FJD FKP GIP GMD GNF GYD HTG KMF KPW KYD LRD LSL
MGA MOP MRU MVR MWK PGK SBD SCR SHP SLE SOS SRD SSP STN SVC SZL TOP VED VUV WST XCD XCG XPF ZWG
"""
COMMON_CODES = frozenset(_COMMON.split())
CODES = COMMON_CODES | frozenset(_RARE.split())


class Currency(Strict[str]):
    """A currency, by its code."""

    wanted = "a currency's ISO code in capitals, such as EUR"

    def json_schema(self) -> JsonSchema:
        return {"type": "string", "pattern": "^[A-Z]{3}$", "examples": ["EUR"]}

    def read(self, value: Any) -> str:
        if not isinstance(value, str):
            raise self.make_error("invalid")
        if value not in CODES:
            raise refusal("invalid", f"{quoted(value)} is not known. Send {self.wanted}.")
        return value
