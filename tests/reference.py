"""The equations behind each compiled kernel, in plain NumPy with dense matrices."""

import numpy as np

from plastica.kernels import decomposition as kernel
from plastica.rules import Neuron


def update(reservoir, x, u, weights=None, gain=None, bias=None):
    """One step, perhaps with other parameters. Returns the net input, response and new state."""
    weights = reservoir.weights.toarray() if weights is None else weights
    gain = reservoir.gain if gain is None else gain
    bias = reservoir.bias if bias is None else bias
    z = weights @ x + reservoir.input_weights @ u + reservoir.input_bias
    v = gain * z + bias
    y = {"tanh": np.tanh(v), "sigmoid": 1 / (1 + np.exp(-v)), "linear": v}[reservoir.activation]
    kept = x if reservoir.mixing is None else reservoir.mixing @ x
    return z, y, (1 - reservoir.leak) * kept + reservoir.leak * y


def run(reservoir, inputs):
    states = [np.zeros(reservoir.units)]
    for u in inputs:
        states.append(update(reservoir, states[-1], u)[2])
    return np.array(states[1:])


def backpropagate(reservoir, inputs, by_state):
    """From a loss's derivatives by each tanh state, those by W_in, the biases and the gains."""
    weights = reservoir.weights.toarray()
    mixing = np.eye(reservoir.units) if reservoir.mixing is None else reservoir.mixing
    before = np.vstack([np.zeros(reservoir.units), run(reservoir, inputs)])
    by_input_weights = by_bias = by_gain = from_later = 0
    for t in reversed(range(len(inputs))):
        z, y, _ = update(reservoir, before[t], inputs[t])
        total = by_state[t] + from_later
        delta = reservoir.leak * (1 - y**2) * total
        by_input_weights = by_input_weights + np.outer(reservoir.gain * delta, inputs[t])
        by_bias = by_bias + delta
        by_gain = by_gain + z * delta
        kept = (1 - reservoir.leak) * total
        from_later = weights.T @ (reservoir.gain * delta) + mixing.T @ kept
    return by_input_weights, by_bias, by_gain


def oja(eta):
    return lambda w, x, y, exists: w + eta * exists * y[:, None] * (x - y[:, None] * w)


def anti_hebbian(eta):
    def rule(w, x, y, exists):
        w = w - eta * exists * np.outer(y, x)
        norms = np.linalg.norm(w, axis=1, keepdims=True)
        return w / np.where(norms > 0, norms, 1)

    return rule


def bcm(eta, rate):
    theta = 0

    def rule(w, x, y, exists):
        nonlocal theta
        w = w + eta * exists * np.outer(y * (y - theta), x)
        theta = theta + rate * (y**2 - theta)
        return w

    return rule


def gaussian_ip(eta, mu, sigma):
    s2 = sigma**2
    return eta, lambda y: -eta * (-mu / s2 + y / s2 * (2 * s2 + 1 - y**2 + mu * y))


def exponential_ip(eta, mu):
    return eta, lambda y: eta * (1 - (2 + 1 / mu) * y + y**2 / mu)


def train(reservoir, inputs, epochs, synaptic=None, intrinsic=None, all_weights=False):
    """The weights, gains and biases after a synaptic and an intrinsic rule from above."""
    w, a, b = reservoir.weights.toarray(), reservoir.gain, reservoir.bias
    exists = (w != 0) | all_weights
    for _ in range(epochs):
        x = np.zeros(reservoir.units)
        for u in inputs:
            z, y, new = update(reservoir, x, u, w, a, b)
            if synaptic:
                w = synaptic(w, x, new, exists)
            if intrinsic:
                eta, bias_change = intrinsic
                a = a + eta / a + bias_change(y) * z
                b = b + bias_change(y)
            x = new
    return w, a, b


def steps(reservoir, inputs, rule):
    """The weights, gains and biases after a StepRule's own methods, on whole arrays."""
    w, a, b = reservoir.weights.toarray(), reservoir.gain, reservoir.bias
    exists = (w != 0) | rule.all_weights
    trace = np.zeros(reservoir.units) + rule.initial_traces(reservoir, np.random.default_rng(0))
    for _ in range(rule.epochs):
        x = np.zeros(reservoir.units)
        for u in inputs:
            z, y, new = update(reservoir, x, u, w, a, b)
            neuron = Neuron(new, x, y, z, w @ x, a, b, trace)
            post = Neuron(*(np.broadcast_to(field[:, None], w.shape) for field in neuron))
            with np.errstate(invalid="ignore"):
                w = np.where(exists, rule.weight(w, x[None], post), 0)
            a = rule.gain(neuron)
            b = rule.bias(neuron)
            trace = rule.trace(neuron)
            x = new
    return w, a, b


def homeostasis(reservoir, inputs, rule):
    """The states under homeostasis, and the gains and biases at the end."""
    a, b = reservoir.gain, reservoir.bias
    x = np.zeros(reservoir.units)
    states, calibration = [], []
    for t, u in enumerate(inputs):
        z, y, x = update(reservoir, x, u, gain=a, bias=b)
        states.append(x)
        if t < rule.calibration:
            calibration.append((z, y))
            continue
        zs, ys = np.transpose(calibration, (1, 0, 2))
        weights = np.arange(1, rule.calibration + 1)
        m = np.average(ys, axis=0, weights=weights)
        v = np.average((ys - m) ** 2, axis=0, weights=weights)
        slope = {
            "tanh": np.maximum(1 - m**2 - v, 0.05),
            "sigmoid": np.maximum(m - m**2 - v, 0.05 / 4),
            "linear": 1,
        }[reservoir.activation]
        d = y - m
        da = rule.gain_rate * a * (1 - np.minimum((d**2 + 1e-12) / (v + 1e-12), 10)) / 2
        b = b - rule.bias_rate * d / slope - np.average(zs, axis=0, weights=weights) * da
        a = a + da
    return np.array(states), a, b


def grow(reservoir, inputs, rule, rng):
    """The weights after HADSP or HAG, with one uniform number for each change, as in the kernel."""
    w = reservoir.weights.toarray()
    x = np.zeros(reservoir.units)
    partners = [list(np.flatnonzero(row)) for row in w]
    for end in range(rule.window, len(inputs) + 1, rule.window):
        states = []
        for u in inputs[end - rule.window : end]:
            _, _, x = update(reservoir, x, u, w)
            states.append(x)
        states = np.array(states[-(rule.averaged_steps or rule.window) :])
        signal = states.mean(axis=0) if rule.signal == "mean" else states.std(axis=0)

        needy = np.flatnonzero(signal <= rule.target_rate - rule.band_width)
        for i in needy:
            draw = rng.random()
            is_full = len(partners[i]) >= (rule.max_partners or np.inf)
            options = partners[i] if is_full else [j for j in needy if j != i]
            if not options:
                continue
            if rule.partner == "correlated":
                j = options[np.corrcoef(states.T)[i, options].argmax()]
            else:
                j = options[int(draw * len(options))]
            if j not in partners[i]:
                partners[i].append(j)
            w[i, j] += rule.increment

        for i in np.flatnonzero(signal >= rule.target_rate + rule.band_width):
            slot = int(rng.random() * len(partners[i]))
            if not partners[i]:
                continue
            j = partners[i][slot]
            w[i, j] -= rule.increment
            if w[i, j] < 1e-10:
                w[i, j] = 0
                partners[i][slot] = partners[i][-1]
                partners[i].pop()

        if hasattr(rule, "saturation"):
            w[states.min(axis=0) >= rule.saturation] *= rule.saturation_factor
    return w


def spiking(n, inputs, targets, rule, rng, agent=None):
    """Algorithm 1 of Nikitin et al. for the neuron ``n``. Returns spikes, weights and pools."""
    has_reserve = rule not in ("stdp", "hss")
    w = np.full(inputs.shape[1:], n.initial_weight)
    pools = np.zeros(n.dendrites)
    v, u = n.c, n.b * n.c
    last_pre = np.full(w.shape, np.nan)
    last_post = np.nan
    spikes, growths, all_weights, all_pools = [], [], [], []

    for t, (x, target) in enumerate(zip(inputs, targets, strict=True)):
        v, u, spike = soma(n, v, u, x, w)
        spikes.append(spike)
        last_pre[x] = t
        if spike:
            last_post = t
        rate = sum(spikes[-n.window :]) / n.window
        lead = last_post - last_pre
        change = stdp(n, w, -lead if n.printed_sign else lead)
        if n.only_at_spikes and not spike:
            change = change * x
        growths.append(change.clip(min=0).sum(axis=1))
        capacity = np.max(growths[-n.window :], axis=0)

        new = paid_for(n, w, change, pools if has_reserve else np.inf)
        if rule == "hss":
            new = new * (1 - (rate - target))
        new = bounded(n, new)
        if has_reserve:
            rises = (new - w).clip(min=0).sum(axis=1)
            falls = (w - new).clip(min=0).sum(axis=1)
            pools = (pools - rises).clip(min=0) + n.returned_share * falls
        w = new

        supply = 0
        if rule == "ffda":
            supply = capacity.sum() * max(0, target - rate)
        elif rule == "ppd":
            recent = inputs[max(0, t + 1 - n.window) : t + 1].mean(axis=0)
            future = rng.random((n.window, *w.shape)) < recent
            supply = look_ahead(n, v, u, w, change, capacity, future, target)
        elif rule == "esn_control":
            observation = np.r_[pools, w.ravel(), rate]
            supply = capacity.sum() * q_learn(agent, observation, rate - target, t, rng)

        demand = (capacity - pools).clip(min=0)
        if demand.sum() > 0:
            pools = pools + n.transfer_speed * min(1, supply / demand.sum()) * demand
        all_weights.append(w)
        all_pools.append(pools)
    return np.array(spikes), np.array(all_weights), np.array(all_pools)


def soma(n, v, u, x, w):
    """The new potential and recovery, and 1 for a spike or else 0."""
    current = n.input_scaling * 2 * (x * w).mean()
    new_v = v + 0.04 * v * v + 5 * v + 140 - u + current
    new_u = u + n.a * (n.b * v - u)
    if new_v >= n.peak:
        return n.c, new_u + n.d, 1
    return new_v, new_u, 0


def stdp(n, w, lead):
    """``lead`` is the time from each input's last spike to the neuron's, or NaN before both."""
    up = n.potentiation * (1 - w) * np.exp(-abs(lead) / n.potentiation_time)
    down = -n.depression * w * np.exp(-abs(lead) / n.depression_time)
    return np.nan_to_num(np.where(lead >= 0, up, down))


def bounded(n, w):
    return w.clip(0, 1 if n.clip_weights else None)


def paid_for(n, w, change, pools):
    """The weights after SISS, and after as much of ``change`` as the ``pools`` pay for."""
    total = w.sum(axis=1)
    factor = np.ones(len(w))
    if n.siss:
        ideal = n.ideal_weight * n.synapses
        factor = (total * (n.siss_time - 1) + ideal) / (total * n.siss_time)
    growth = change.clip(min=0).sum(axis=1)
    share = np.minimum(1, pools / np.maximum(factor * growth, 1e-300))
    return factor[:, None] * (w + np.where(change > 0, share[:, None] * change, change))


def look_ahead(n, v, u, w, change, capacity, future, target):
    """PPD's supply, from the rates on the ``future`` input with empty pools and with full ones."""

    def rate_with(weights):
        later_v, later_u = v, u
        spikes = 0
        for x in future:
            later_v, later_u, spike = soma(n, later_v, later_u, x, weights)
            spikes += spike
        return spikes / len(future)

    low = bounded(n, paid_for(n, w, change, 0))
    high = bounded(n, paid_for(n, w, change, capacity))
    rate_low = rate_with(low)
    rate_high = rate_with(high)
    if target < rate_low:
        return 0
    if target > rate_high:
        return capacity.sum()
    share = 0.5 if rate_low == rate_high else (target - rate_low) / (rate_high - rate_low)
    return share * (high - low).sum()


def q_learn(agent, observation, error, time, rng):
    """The next action, after learning from the last one."""
    old = agent.features.copy()
    q = agent.values
    agent.features[1:] = np.tanh(agent.weights @ old[1:] + agent.input_weights @ observation)
    if time:
        action = agent.last_action[0]
        goal = -agent.reward_scale * abs(error) + agent.discount * max(q @ agent.features)
        q[action] += agent.learning_rate * (goal - q[action] @ old) * old / (old @ old)
    explore, coin = rng.random(2) < (agent.exploration[time], 0.5)
    agent.last_action[0] = coin if explore else np.argmax(q @ agent.features)
    return agent.last_action[0]


def rls(x, y, alpha, forgetting, lag):
    """Each row's prediction by weighted ridge regression on the rows ``lag`` or more earlier."""
    x = np.column_stack([np.ones(len(x)), x])
    outputs = np.zeros_like(y)
    gram = np.diag([0.0] + [alpha] * (x.shape[1] - 1))
    moments = 0
    for t in range(lag, len(x)):
        if not np.isnan(y[t - lag]).any():
            gram = forgetting * gram + np.outer(x[t - lag], x[t - lag])
            moments = forgetting * moments + np.outer(x[t - lag], y[t - lag])
        outputs[t] = x[t] @ np.linalg.solve(gram, moments)
    return outputs


def lms(x, y, rate, normalised, lag):
    x = np.column_stack([np.ones(len(x)), x])
    outputs = np.zeros_like(y)
    w = np.zeros((x.shape[1], y.shape[1]))
    for t in range(lag, len(x)):
        if not np.isnan(y[t - lag]).any():
            row = x[t - lag]
            w = w + rate * np.outer(row, y[t - lag] - row @ w) / (row @ row if normalised else 1)
        outputs[t] = x[t] @ w
    return outputs


def decomposition(series, season):
    """At each step: the seasonal pattern, and the level and the slope of what is left."""
    rates, errors, expected, rows = kernel.RATES, 0, series[0], []
    for t in range(len(series)):
        known, steps, pattern = series[: t + 1], np.arange(t + 1), np.zeros(season)
        half = season // 2
        if season > 1 and t >= 2 * half + season - 1:
            window = np.r_[0.5, np.ones(season - 1), 0.5] if season % 2 == 0 else np.ones(season)
            distances = known[half:-half] - np.convolve(known, window / season, "valid")
            by_phase = [distances[(phase - half) % season :: season] for phase in range(season)]
            weights = [kernel.CYCLE_DISCOUNT ** np.arange(len(own))[::-1] for own in by_phase]
            pairs = list(zip(by_phase, weights, strict=True))
            means = np.array([np.average(own, weights=w) for own, w in pairs])
            within = sum(w @ (own - np.average(own, weights=w)) ** 2 for own, w in pairs)
            freedom = sum(w.sum() - w @ w / w.sum() for w in weights)
            noise = np.mean([w @ w / w.sum() ** 2 for w in weights]) * within / max(freedom, 1)
            kept = max(0, 1 - kernel.SHRINKAGE * noise / means.var(ddof=1)) if freedom > 1 else 0.5
            pattern = kept * (means - means.mean())
        adjusted = known - pattern[steps % season]
        slope = np.polyfit(steps, adjusted, 1)[0] if t > 1 else 0
        decays = (1 - rates[:, None]) ** steps[::-1]
        levels = decays @ adjusted / decays.sum(axis=1) + slope / 2 * (decays.sum(axis=1) - 1)
        errors = kernel.ERROR_DISCOUNT * errors + (known[-1] - expected) ** 2 + np.zeros(len(rates))
        expected = levels + slope / 2 + pattern[(t + 1) % season]
        likelihoods = ((errors.min() + 1e-300) / (errors + 1e-300)) ** (t / 2)
        rows.append([*pattern, np.average(levels, weights=likelihoods), slope])
    return np.array(rows)
