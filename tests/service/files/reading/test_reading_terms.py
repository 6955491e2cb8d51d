"""Payment terms in words."""

from decimal import Decimal

import pytest


def with_terms(text, header="Payment terms", **cells):
    return (
        "|".join(["duration|cost|price", header, *cells])
        + "\n"
        + "|".join(["1|600|1000", text, *cells.values()])
    )


def terms_of(job):
    return {name: job[name] for name in job.keys() - {"id", "duration", "cost", "price"}}


def whole(**timing):
    return {"payments": [{"share": 1, **timing}]}


NET_30, DEPOSIT = {"payment_delay": "30"}, {"deposit": "300", "payment_delay": "60"}
TERMS = {
    **dict.fromkeys(
        (
            *("Net 30", "NET30", "n/30", "30", "30D", "30 days net", "within 30 days of invoice"),
            *("2/10 net 30", "2% 10, Net 30", "30 Tage netto", "30 jours", "a 30 días", "30 gg"),
            *("14 Tage 2% Skonto, 30 Tage netto", "30 days after delivery", "100% net 30"),
        ),
        NET_30,
    ),
    **{text: {} for text in ("Immediate Payment", "COD", "Due on receipt", "sofort", "-", "0")},
    **dict.fromkeys(
        (
            *("30% Now, Balance 60 Days", "30% down, 70% net 60", "30% deposit, net 60"),
            *("30 % bei Auftrag, Rest 60 Tage", "30% à la commande, solde à 60 jours"),
            "Deposit 30%, balance 70% in 60 days",
        ),
        DEPOSIT,
    ),
    "2 weeks": {"payment_delay": "14"},
    "Cash in advance": {"deposit": "1000"},
    "50% deposit": {"deposit": "500"},
    "EOM": whole(month_end=0),
    "Ende Folgemonat": whole(month_end=1),
    "30 days after the end of the month": whole(month_end=0, then_days=30),
    "EOM+30": whole(month_end=0, then_days=30),
    "45 jours fin de mois": whole(days=45, month_end=0),
    "10 Days after End of Next Month": whole(month_end=1, then_days=10),
    "15th of the following month": whole(month_end=0, then_days=15),
    "90 days, on the 10th": whole(days=90, month_end=0, then_days=10),
    "30/60 days": {"payments": [{"share": Decimal("0.5"), "days": 30}, {"days": 60}]},
    "20% on order, 50% on delivery, 30% net 45": {
        "payments": [
            {"share": Decimal("0.2"), "on": "start"},
            {"share": Decimal("0.5")},
            {"days": 45},
        ]
    },
}


@pytest.mark.parametrize(("text", "terms"), TERMS.items())
def test_terms_in_words_become_instalments(jobs, text, terms):
    assert terms_of(jobs(with_terms(text))[0]) == terms


@pytest.mark.parametrize(
    "text",
    [
        *("0001", "30 working days", "2 months", "50/50", "50% in 30 days", "L/C at sight"),
        *("60% now, 60% later", "70% now, 50% on delivery", "30 days or 60 days", "as agreed"),
        *("Deposit", "500 down", "Deposit, net 30", "30 days before delivery", "30-60 days"),
        *("10 days in advance", "50% deposit less 2% discount, net 30"),
    ],
)
def test_terms_that_are_not_understood_in_full_are_refused(refusal, text):
    fault = refusal(with_terms(text))
    assert (fault.code, fault.row, fault.column) == ("invalid", 2, "Payment terms")


def test_a_deposit_joins_the_terms_of_the_rest(jobs):
    assert terms_of(jobs(with_terms("Net 60", deposit="30%"))[0]) == DEPOSIT
    assert terms_of(jobs(with_terms("EOM", deposit="250"))[0]) == {
        "payments": [{"amount": "250", "on": "start"}, {"month_end": 0}]
    }


def test_terms_that_contradict_another_cell_are_refused(refusal):
    assert refusal(with_terms("Net 60", payment_delay="30")).code == "conflict"
    assert refusal(with_terms("30% now, balance 60 days", deposit="1")).code == "conflict"


def test_a_suppliers_terms_count_from_the_start(jobs):
    assert terms_of(jobs(with_terms("25% upfront, rest net 45", "Vendor terms"))[0]) == {
        "purchases": [{"share": Decimal("0.25")}, {"share": Decimal("0.75"), "days": 45}]
    }
    assert terms_of(jobs(with_terms("45", "Supplier days", upfront_cost="100"))[0]) == {
        "purchases": [{"amount": "100"}, {"amount": "500", "days": 45}]
    }


def test_terms_of_delivery_are_not_taken_for_those_of_payment(jobs):
    assert terms_of(jobs(with_terms("FOB Hamburg", "Terms"))[0]) == {}
