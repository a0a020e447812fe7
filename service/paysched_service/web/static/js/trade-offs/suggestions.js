// Offers to begin with. Each brings cash forward, for a cut in the price that splits the difference between the two
// sides' interest. The cuts are estimates from today's payments; the comparison then prices each offer exactly.

const ADVANCE = 10;
const BILLS = ["CASH_FLOW_KIND_PROGRESS_PAYMENT", "CASH_FLOW_KIND_FINAL_PAYMENT"];
const PAYMENTS = ["CASH_FLOW_KIND_ADVANCE", ...BILLS, "CASH_FLOW_KIND_HOLDBACK"];

/** Each is { terms, cutAt }. `cutAt(rate)` gives the cut, in percent, for an employer with that daily rate. */
export function suggestions(today, { contract, evaluation }) {
  const [days, retention, advance] = [today.days_to_pay, today.retention_percent, today.advance_percent].map(
    (text) => Number(text) || 0,
  );
  const payments = (evaluation.cashFlows ?? []).filter(({ kind }) => PAYMENTS.includes(kind));
  const bills = payments.filter(({ kind }) => kind === BILLS[0]);
  const end = (evaluation.completionDay ?? 0) + days;
  // The share of a bill that stands for one percent of the work that it is for.
  const percentOfWork = 1 / Math.max(100 - retention - advance, 1);
  const moved = (amount, from, to) => [
    { day: from, amount: -amount },
    { day: to, amount },
  ];

  const sooner = payments
    .filter(({ kind }) => kind !== PAYMENTS[0])
    .flatMap(({ day = 0, amount }) => moved(amount, day, day - Math.ceil(days / 2)));
  const released = bills.flatMap(({ day, amount }) => moved((amount * percentOfWork * retention) / 2, end, day));
  const recovered = bills.map(({ day, amount }) => ({ day, amount: amount * percentOfWork * ADVANCE }));
  const rest = ((evaluation.price ?? 0) * ADVANCE) / 100 - presentValue(recovered, 0);
  const advanced = [...recovered, { day: end, amount: rest }].flatMap(({ day, amount }) => moved(amount, day, 0));

  function offer(terms, change) {
    // The cut at which the change is worth nothing to someone with this rate.
    const evenCut = (rate) => presentValue(change, rate) / (presentValue([...payments, ...change], rate) || 1);
    const cutAt = (rate) => 50 * (evenCut(contract.discountRatePerDay ?? 0) + evenCut(rate));
    return { terms, cutAt: (rate) => String(Number(Number(cutAt(rate).toPrecision(3)).toFixed(4))) };
  }

  return [
    days > 1 && offer({ days_to_pay: String(Math.floor(days / 2)) }, sooner),
    retention > 0 && offer({ retention_percent: String(retention / 2) }, released),
    retention + advance + ADVANCE <= 100 && offer({ advance_percent: String(advance + ADVANCE) }, advanced),
  ].filter(Boolean);
}

const presentValue = (flows, rate) =>
  flows.reduce((sum, { day = 0, amount }) => sum + amount * Math.exp(-rate * day), 0);
