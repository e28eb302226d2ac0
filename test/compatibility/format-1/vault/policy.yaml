permissions:
  allow:
    - shell: npm test
