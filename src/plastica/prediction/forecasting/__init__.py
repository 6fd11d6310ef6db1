"""Forecasting a user's series: what is done before the network, and how far it is trusted."""
