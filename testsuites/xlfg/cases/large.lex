vin n [PRED: 'VIN', @ms];
eau n [PRED: 'WATER', @ms];
sel n [PRED: 'SEL', @ms]
sucre n [PRED: 'SUCRE', @ms]
