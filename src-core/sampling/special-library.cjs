module.exports = {
  erfc: require('@stdlib/math-base-special-erfc'),
  erfcinv: require('@stdlib/math-base-special-erfcinv'),
  gammaincinv: require('@stdlib/math-base-special-gammaincinv'),
  betaincinv: require('@stdlib/math-base-special-betaincinv'),
};
