"""The checks that refuse figures which no population could have, and warn of unusual ones."""
