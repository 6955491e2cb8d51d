"""The headers that ERPs and planners give each field.

Commas part the headers, and a semicolon ends a rank. The best rank wins, and two columns of that
rank are refused. Left out on purpose: actual costs, and the dates of an earlier plan.
"""

ORDER_NUMBER = "order, order no, order number, order id, auftrag, auftragsnummer, auftragsnr"

RUN_TIME = (
    "run time, running time, processing time, operation time, machining time, machine time, "
    "bearbeitungszeit, laufzeit, maschinenzeit, temps d'execution, tiempo de ejecucion"
)
# Beside a quantity, these may be meant for one unit or for all.
BARE_AMOUNTS = (
    "cost, costs, price, sales price, sale price, selling price, kosten, preis, verkaufspreis, "
    "cout, coste, costo, prix, prix de vente, precio, precio de venta, prezzo, prijs"
)
PER_UNIT = {
    "cost": "unit cost, piece cost, stuckkosten, cout unitaire, coste unitario, costo unitario",
    "price": "unit price, unit sales price, unit selling price, piece price, stuckpreis, "
    "einzelpreis, prix unitaire, prix unitaire ht, precio unitario, prezzo unitario, stukprijs",
    "duration": "unit time, unit run time, piece time, stuckzeit, temps unitaire",
}
# Each is some of a job's cost. They are told by the first word, in or before the brackets.
COST_PART_WORDS = (
    "material materials raw component components parts labour labor operating operation "
    "operations machine overhead overheads subcontract subcontracting subcontracted capacity "
    "tooling freight additional setup materialkosten lohn lohnkosten fertigungskosten "
    "gemeinkosten rustkosten maschinenkosten matiere matieres oeuvre materiales obra materiali "
    "manodopera"
)

SYNONYMS = {
    "id": "job id, job no, job number, job code; production order, production order no, "
    "prod order no, manufacturing order, fertigungsauftrag; work order, work order no, "
    "work order number, work order id; "
    f"job; no, nr, number, nummer; code; reference, ref; {ORDER_NUMBER}; "
    "ordre de fabrication, orden de produccion, ordine di produzione, referenz, referencia, "
    "commande, pedido, commessa; of, orden, ordine, ordre, mo, mo no, wo, wo no, job num, "
    "productieorder; task id, activity id",
    "name": "job name; description; item name; product name; material description; product; "
    "item description; title; bezeichnung; beschreibung; item; material; task name, "
    "activity name, vorgangsname; subject; produkt, produit, producto, nom, nombre, nome",
    "duration": "expected duration, planned duration, estimated duration, processing time, "
    "production time, run time, dauer, duree, duracion, durata; lead time, work, days, hours, "
    "minutes, working days; duration expected, erwartete dauer, duree prevue, duracion esperada, "
    "duracion prevista, durata prevista, expected time, estimated time, planned time, total time, "
    "total duration, original duration, allocated time, planned hours, estimated hours, "
    "expected hours, total hours, gesamtzeit, plandauer, duur, stunden, tage, minuten, heures, "
    "horas, arbeitsstunden, doorlooptijd, prod hours, est prod hours, production hours; "
    f"{RUN_TIME}, run hours, run hrs, time in mins; time, zeit, temps, tiempo, tempo",
    "cost": "costs, total cost, total costs, planned cost, planned costs, total planned costs, "
    "expected cost, estimated cost, job cost, production cost, cost amount, kosten, plankosten, "
    "cout, coste, costo; cost total, extended cost, total costing amount, costing amount, "
    "total planned cost, total estimated cost, budgeted cost, budgeted total cost, "
    "order cost, kostprijs, gesamtkosten, herstellkosten, "
    "cout total, coste total, costo total, costo totale, totale kosten; "
    "total operating cost, planned operating cost, operating cost; operation cost",
    "price": "sales price, sale price, selling price, total price, job price, sales amount, "
    "revenue, planned revenue, order value, net value, sales value, preis, verkaufspreis, erlos, "
    "nettowert, prix, precio, prezzo; grand total, price total, extended price, "
    "total sales price, total sales amount, total revenue, order total, order amount, "
    "contract value, gesamtpreis, auftragswert, umsatz, prix total, precio total, prezzo totale, "
    "prix de vente, precio de venta, prezzo di vendita, prijs, verkoopprijs, totaalprijs; "
    "total billable amount, line amount, untaxed amount",
    "due": "due date; deadline, date deadline, due by, due on, delivery date, "
    "expected delivery date, promised date, promised delivery date, liefertermin, termin, "
    "fallig, falligkeit, falligkeitsdatum, echeance; basic finish date, basic fin date, "
    "eckendtermin; commitment date, lieferdatum, frist, date d'echeance, date de livraison, "
    "date limite, fecha de entrega, fecha limite, data di consegna, data consegna, "
    "scadenza, leverdatum",
    "late_fee": "late fee per day, late penalty, penalty per day; daily penalty, daily late fee, "
    "late penalty per day, vertragsstrafe pro tag, penalite par jour",
    "release": "release date, earliest start, earliest start date, not before, available from",
    "after": "predecessor, predecessors, depends on, blocked by, vorganger; predecesseurs, "
    "predecesoras, predecessori",
    "upfront_cost": "upfront, upfront costs",
    "deposit": "down payment, advance payment, prepayment, anzahlung; advance, acompte, anticipo, "
    "acconto, aanbetaling",
    "payment_delay": "days to pay, credit days, zahlungsziel; payment days, net days, "
    "customer days, delai de paiement, plazo de pago",
    "payment_terms": "payment term, terms of payment, payment terms template, customer terms, "
    "customer payment terms, credit terms, pay terms, payt terms, payment condition, "
    "payment conditions, zahlungsbedingung, zahlungsbedingungen, zahlungskonditionen, "
    "conditions de paiement, conditions de reglement, condiciones de pago, terminos de pago, "
    "termini di pagamento, condizioni di pagamento, betalingsvoorwaarden, betalingstermijn; "
    "payment terms code, terms code; terms, payment, konditionen",
    "supplier_terms": "supplier payment terms, supplier days, supplier credit days, "
    "supplier payment days, supplier credit, vendor terms, vendor payment terms, vendor days, "
    "vendor credit days, purchase terms, purchase payment terms, days to pay supplier, "
    "days payable, lieferantenziel, zahlungsziel lieferant, lieferantenzahlungsziel, "
    "zahlungsbedingungen lieferant, delai fournisseur, conditions fournisseur, plazo proveedor",
    "customer": "customer name, client, kunde, cliente",
    "machine": "machine id, machine no, work center, work centre, work center no, work centre no, "
    "work center id, work center code, work centre code, work ctr, wc, workstation, "
    "arbeitsplatz, arbeitsplatznr, maschine, poste de travail, poste de charge, "
    "centro de trabajo, maquina, "
    "centro di lavoro, macchina, werkplek; machine name, work center name, work centre name, "
    "machine center, machine centre, production line, fertigungslinie",
    "machines": "eligible machines, allowed machines",
    "wait_after": "wait time, waiting time, liegezeit",
    "family": "setup family, setup group, rustgruppe",
    "operation": "operation name, operation description, operation short text, operacion, "
    "operazione, arbeitsgang, vorgang, bewerking; routing step, step, fase, activity; work order",
    "operation_no": "operation number, op no, oper no, op, oper, op seq, operation seq, "
    "operation sequence, step no, arbeitsgangnr, vorgangsnummer, vorgangsnr, no operation; "
    "ag, sequence id, sequence, seq",
    "subsidiary": "company, company code, legal entity, gesellschaft, buchungskreis",
    "reference": f"ref, order reference; {ORDER_NUMBER}",
    "opening_cash": "opening balance, starting cash",
    "plan_start": "plan start date",
    "quantity": "qty, menge, quantite, qte, cantidad, quantita, aantal; order quantity, order qty, "
    "ordered quantity, qty ordered, quantity ordered, product qty, product quantity, "
    "quantity to produce, qty to manufacture, planned quantity, planned qty, target quantity, "
    "total order quantity, prod qty, qta, auftragsmenge, gesamtmenge; units, pieces, pcs, stuck, "
    "stuckzahl, anzahl, lot size, batch size",
    "setup_time": "setup hours, setup minutes, setup duration, changeover time, preparation time, "
    "rustzeit, temps de preparation, temps de reglage, tiempo de preparacion, "
    "tempo di attrezzaggio, insteltijd; setup, changeover, rusten",
    "currency": "currency code, curr, crcy, wahrung, devise, moneda",
    "status": "order status, job status, work order status, production order status, "
    "auftragsstatus, statut, etat, estado, stato; system status, systemstatus, task status, "
    "activity status, operation status, routing status; state, zustand; stage",
    "closed": "cancelled, canceled, completed, done, finished, is closed, is cancelled, erledigt, "
    "storniert, abgeschlossen, job closed, job complete, loschvormerkung, deletion flag",
    "progress": "complete, percent complete, work complete, fortschritt, avancement",
    "outline_level": "gliederungsebene, niveau hierarchique, nivel de esquema; outline number, "
    "gliederungsnummer; wbs, wbs code, psp code, level, ebene, niveau, nivel, indent",
    "summary": "is summary, summary task, is group, sammelvorgang, recapitulative, resumen; "
    "activity type, task type",
}

SIDE_SHEETS = {
    "machines": "machines, work centers, work centres, workstations, maschinen, arbeitsplatze",
    "down": "downtime, downtimes, down, stillstand",
    "setups": "setups, setup, changeovers, rustzeiten, rustmatrix",
    "cash_events": "cash events, events, other cash flows",
    "settings": "settings, einstellungen",
}
