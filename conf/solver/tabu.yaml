name: tabu
tenure: uniform  # uniform (0.9n to 1.1n) or cubic (8n times a uniform number cubed)
aspiration: both  # both, cost, age or none
